import { getOrAdd } from "../database/canonical.ts";
import { compareIntegers, type Pattern, type ValueSet } from "../model/value-set.ts";

const TABLE_SPAN = 1 << 16;
const WORD_LIMIT = 1n << 32n;

/** A class of values: those held by exactly the same sets. */
interface Node<C> {
  readonly holders: readonly number[];
  readonly result: C;
  /** For each pattern, the class of those values here that also match it. */
  readonly matching: (Node<C> | undefined)[];
}

interface HeldPattern extends Pattern {
  readonly holder: number;
  /** The same test for a value from 0 to 2^32, without making a bigint of it. */
  readonly lowMask: number;
  readonly lowBits: number | undefined;
}

/**
 * Finds which sets hold a value without looking at each. The sets' bounds cut the integers into
 * segments, and a table or a binary search gives the segment.
 */
export class Classifier<C> {
  readonly #describe: (holders: readonly number[], example: bigint) => C;
  readonly #classes = new Map<string, Node<C>>();
  readonly #patterns: readonly HeldPattern[];
  /** Segment `i` ends just before `bounds[i]`. */
  readonly #bounds: readonly bigint[];
  readonly #numberBounds: Float64Array;
  readonly #segments: Node<C>[];
  readonly #tableStart: number;
  readonly #table: Uint32Array;

  /** `describe` is called once for each class, with the indexes of its sets in rising order. */
  constructor(
    sets: readonly ValueSet[],
    describe: (holders: readonly number[], example: bigint) => C,
  ) {
    this.#describe = describe;
    this.#patterns = sets.flatMap(({ patterns }, holder) =>
      patterns.map((pattern) => ({
        ...pattern,
        holder,
        lowMask: Number(BigInt.asIntN(32, pattern.mask)),
        lowBits: pattern.bits < WORD_LIMIT ? Number(pattern.bits) | 0 : undefined,
      })),
    );
    const toggles = new Map<bigint, number[]>();
    sets.forEach(({ intervals }, holder) => {
      for (const [lo, hi] of intervals) {
        for (const bound of [lo, hi + 1n]) getOrAdd(toggles, bound, () => []).push(holder);
      }
    });
    this.#bounds = [...toggles.keys()].sort(compareIntegers);
    this.#numberBounds = Float64Array.from(this.#bounds, Number);
    const holders = new Set<number>();
    this.#segments = [this.#classOf([], (this.#bounds[0] ?? 1n) - 1n)];
    for (const bound of this.#bounds) {
      for (const holder of toggles.get(bound)!) if (!holders.delete(holder)) holders.add(holder);
      this.#segments.push(this.#classOf(holders, bound));
    }

    const near = (bound: number): boolean => Math.abs(bound) <= TABLE_SPAN;
    const first = this.#numberBounds.findIndex(near);
    const last = this.#numberBounds.findLastIndex(near);
    this.#tableStart = (this.#numberBounds[first] ?? 0) | 0;
    this.#table = new Uint32Array((this.#numberBounds[last] ?? 0) - this.#tableStart);
    for (let i = first; i < last; i++) {
      const [from, to] = [this.#numberBounds[i]!, this.#numberBounds[i + 1]!];
      this.#table.fill(i + 1, from - this.#tableStart, to - this.#tableStart);
    }
  }

  classify(value: number | bigint): C {
    const segment = typeof value === "number" ? this.#findNumber(value) : this.#findBigInt(value);
    const node = this.#segments[segment]!;
    return this.#patterns.length === 0 ? node.result : this.#matchPatterns(node, value).result;
  }

  #findNumber(value: number): number {
    const offset = value - this.#tableStart;
    if (offset >= 0 && offset < this.#table.length) return this.#table[offset]!;
    const bounds = this.#numberBounds;
    let low = 0;
    for (let high = bounds.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (bounds[middle]! <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  // Apart from the search above, so that the engine compiles each for one type of value.
  #findBigInt(value: bigint): number {
    let low = 0;
    for (let high = this.#bounds.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.#bounds[middle]! <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #matchPatterns(start: Node<C>, value: number | bigint): Node<C> {
    const isWord = typeof value === "number" && value >>> 0 === value;
    let node = start;
    for (let i = 0; i < this.#patterns.length; i++) {
      const { mask, bits, lowMask, lowBits, holder } = this.#patterns[i]!;
      if (isWord ? (value & lowMask) !== lowBits : (BigInt(value) & mask) !== bits) continue;
      node = node.matching[i] ??= this.#classOf(new Set([...node.holders, holder]), BigInt(value));
    }
    return node;
  }

  #classOf(members: Iterable<number>, example: bigint): Node<C> {
    const holders = [...members].sort((a, b) => a - b);
    return getOrAdd(this.#classes, holders.join(), () => ({
      holders,
      result: this.#describe(holders, example),
      matching: [],
    }));
  }
}
