import type { SignalValue } from "@ovm-ts/kernel";

/** Up to `lanes` bytes from `start` as a value of `tdata`, the first in the lowest lane. */
export function packLanes(bytes: readonly number[], start: number, lanes: number): bigint {
  let word = 0n;
  for (let i = Math.min(start + lanes, bytes.length) - 1; i >= start; i--) {
    word = (word << 8n) | BigInt(bytes[i]!);
  }
  return word;
}

/** The bytes of `word` whose bits in `keep` are set, from the lowest lane up. */
export function keptBytes(word: bigint, keep: bigint): number[] {
  const bytes: number[] = [];
  for (; keep !== 0n; keep >>= 1n, word >>= 8n) {
    if (keep & 1n) bytes.push(Number(word & 0xffn));
  }
  return bytes;
}

export function lowOnes(count: number): bigint {
  return (1n << BigInt(count)) - 1n;
}

export function hasUnknownByte(tdata: SignalValue<number | bigint>, keep: bigint): boolean {
  return !tdata.isKnown && keptBytes(BigInt(tdata.unknownBits), keep).some((byte) => byte !== 0);
}
