import type { ReadonlySignal, Signal, Task } from "@ovm-ts/kernel";

export const ports = {
  clk: { direction: "input", width: 1 },
  rx: { direction: "input", width: 1 },
  valid: { direction: "output", width: 1 },
  data: { direction: "output", width: 8 },
} as const;

type Pins = Record<"clk" | "rx", ReadonlySignal> & Record<"valid" | "data", Signal>;

export function evenParity(byte: number): number {
  return byte === 0 ? 0 : (byte & 1) ^ evenParity(byte >> 1);
}

/** Takes one bit a cycle: start, eight of data, parity, stop. A bad parity bit drops the byte. */
export function* receiver({ clk, rx, valid, data }: Pins): Task {
  function* nextBit(): Task<number> {
    yield* clk.posedge;
    valid.set(0);
    return rx.value;
  }

  for (;;) {
    while ((yield* nextBit()) === 1);
    let byte = 0;
    for (let index = 0; index < 8; index++) byte |= (yield* nextBit()) << index;
    const isIntact = (yield* nextBit()) === evenParity(byte);
    valid.set(isIntact ? 1 : 0);
    data.set(byte);
  }
}
