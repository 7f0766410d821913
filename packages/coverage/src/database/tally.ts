import type { Hits } from "./format.ts";

const ALWAYS_DENSE = 4096;
/** A map entry costs several times a slot of an array. */
const DENSE_FROM_SHARE = 1 / 16;

/** A count for each slot. A large one takes memory only for the slots that have been hit. */
export class Tally {
  readonly #size: number;
  #dense: Float64Array | undefined;
  #sparse: Map<number, number> | undefined;

  constructor(size: number) {
    this.#size = size;
    if (size <= ALWAYS_DENSE) this.#dense = new Float64Array(size);
    else this.#sparse = new Map();
  }

  get(slot: number): number {
    return (this.#dense === undefined ? this.#sparse!.get(slot) : this.#dense[slot]) ?? 0;
  }

  /** Gives the new count. */
  add(slot: number, count: number): number {
    const dense = this.#dense;
    return dense === undefined ? this.#addSparse(slot, count) : (dense[slot]! += count);
  }

  addAll(hits: Hits): void {
    for (const hit of hits) this.add(hit[0], hit[1]);
  }

  hits(): Hits {
    const dense = this.#dense;
    if (dense === undefined) return [...this.#sparse!].sort((a, b) => a[0] - b[0]);
    const hits: [number, number][] = [];
    for (let slot = 0; slot < dense.length; slot++) {
      if (dense[slot] !== 0) hits.push([slot, dense[slot]!]);
    }
    return hits;
  }

  #addSparse(slot: number, count: number): number {
    const sparse = this.#sparse!;
    const total = (sparse.get(slot) ?? 0) + count;
    sparse.set(slot, total);
    if (sparse.size > this.#size * DENSE_FROM_SHARE) {
      this.#dense = new Float64Array(this.#size);
      this.#sparse = undefined;
      for (const [hitSlot, hits] of sparse) this.#dense[hitSlot] = hits;
    }
    return total;
  }
}
