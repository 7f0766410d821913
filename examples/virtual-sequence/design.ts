import type { ReadonlySignal, Signal, Task } from "@ovm-ts/kernel";

export const ports = {
  clk: { direction: "input", width: 1 },
  select: { direction: "input", width: 1 },
  write: { direction: "input", width: 1 },
  addr: { direction: "input", width: 2 },
  wdata: { direction: "input", width: 16 },
  rdata: { direction: "output", width: 16 },
  valid: { direction: "input", width: 1 },
  sample: { direction: "input", width: 8 },
  irq: { direction: "output", width: 1 },
} as const;

/** Any write to SUM clears it, and with it the interrupt. */
export const Register = { THRESHOLD: 0, SUM: 1, SCRATCH: 2 } as const;

type Inputs = "clk" | "select" | "write" | "addr" | "wdata" | "valid" | "sample";
type Pins = Record<Inputs, ReadonlySignal> & Record<"rdata" | "irq", Signal>;

/** Adds up a stream of samples, and interrupts while the sum is above a threshold. */
export function* accumulator(pins: Pins): Task {
  const registers: [number, number, number, number] = [0xffff, 0, 0, 0];
  for (;;) {
    yield* pins.clk.posedge;
    if (pins.valid.is(1)) registers[Register.SUM] += pins.sample.value;
    if (pins.select.is(1)) {
      const addr = pins.addr.value;
      if (pins.write.is(1)) registers[addr] = addr === Register.SUM ? 0 : pins.wdata.value;
      else pins.rdata.set(registers[addr]!);
    }
    pins.irq.set(registers[Register.SUM] > registers[Register.THRESHOLD] ? 1 : 0);
  }
}
