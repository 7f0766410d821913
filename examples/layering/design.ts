import type { ReadonlySignal, Signal, Task } from "@ovm-ts/kernel";

export const ports = {
  clk: { direction: "input", width: 1 },
  word: { direction: "input", width: 32 },
  done: { direction: "output", width: 1 },
  checksum: { direction: "output", width: 16 },
} as const;

export const BYTES_PER_WORD = 4;

type Pins = Record<"clk" | "word", ReadonlySignal> & Record<"done" | "checksum", Signal>;

/**
 * Takes a word every cycle, lowest byte first, and gives the sum of each packet's payload. A packet
 * is a length of 3 or more and then that many bytes. Zeros between packets are ignored.
 */
export function* deframer({ clk, word, done, checksum }: Pins): Task {
  let remaining = 0;
  let sum = 0;
  for (;;) {
    yield* clk.posedge;
    done.set(0);
    for (let lane = 0; lane < BYTES_PER_WORD; lane++) {
      const byte = (word.value >>> (8 * lane)) & 0xff;
      if (remaining === 0) {
        remaining = byte;
        sum = 0;
        continue;
      }
      sum += byte;
      if (--remaining > 0) continue;
      done.set(1);
      checksum.set(sum);
    }
  }
}
