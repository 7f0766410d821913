// The ports of "stream_alu", written by "ovm types". Run it again when they change.
export const ports = {
  clk: { direction: "input", width: 1 },
  rst: { direction: "input", width: 1 },
  in_valid: { direction: "input", width: 1 },
  in_ready: { direction: "output", width: 1 },
  in_op: { direction: "input", width: 2 },
  in_a: { direction: "input", width: 32 },
  in_b: { direction: "input", width: 32 },
  out_valid: { direction: "output", width: 1 },
  out_ready: { direction: "input", width: 1 },
  out_result: { direction: "output", width: 32 },
} as const;
