// The ports of "xbus_top", written by "ovm types". Run it again when they change.
export const ports = {
  clock: { direction: "input", width: 1 },
  reset: { direction: "input", width: 1 },
  pipelined: { direction: "input", width: 1 },
  round_robin: { direction: "input", width: 1 },
  memory_enable: { direction: "input", width: 1 },
  request: { direction: "input", width: 16 },
  grant: { direction: "output", width: 16 },
  start: { direction: "output", width: 1 },
  addr: { direction: "inout", width: 16 },
  size: { direction: "inout", width: 2 },
  read: { direction: "inout", width: 1 },
  write: { direction: "inout", width: 1 },
  bip: { direction: "inout", width: 1 },
  data: { direction: "inout", width: 8 },
  wait_state: { direction: "inout", width: 1 },
  error: { direction: "inout", width: 1 },
} as const;
