import type { RandomStream } from "@ovm-ts/kernel";
import { fromBig, type Int } from "../math/int.ts";
import { noteCached, values } from "../memory.ts";
import { ONE, ZERO, type Bdd, type Bit } from "./bdd.ts";
import type { Encoding, Layout } from "./layout.ts";

const TWO_32 = 2 ** 32;
/** Fractions this small are scaled back up, so that no number of bits can make one underflow. */
const RESCALE_BITS = 256;
const TINY = 2 ** -RESCALE_BITS;

/** A decision diagram in the form for drawing: each branch has its share of the solutions. */
export class Diagram {
  /** How many solutions there are: exact below 2^53. */
  readonly count: number;
  readonly #root: Bit;
  /** Four words per node: its low and high children, and the word and mask of the bit it tests. */
  readonly #nodes: Int32Array;
  /** The chance of each node's high branch, out of 2^32. */
  readonly #chances: Float64Array;
  readonly #outputs: readonly { encoding: Encoding; firstWord: number }[];
  readonly #words: number[] = [];

  /** `bdd` holds nothing but `root`, which tests only the bits of `drawn`. */
  constructor(bdd: Bdd, root: Bit, { levels }: Layout, drawn: readonly Encoding[]) {
    const firstWords = new Map<Encoding, number>();
    for (const encoding of drawn) {
      firstWords.set(encoding, this.#words.length);
      for (let bit = 0; bit < encoding.width; bit += 32) this.#words.push(0);
    }
    this.#outputs = [...firstWords].map(([encoding, firstWord]) => ({ encoding, firstWord }));
    this.#root = root;
    this.#nodes = new Int32Array(4 * bdd.size);
    this.#chances = new Float64Array(bdd.size);
    noteCached(24 * bdd.size);

    // The fraction of all assignments that lead from each node to ONE is share * TINY ** scale.
    const shares = [0, 1];
    const scales = [Infinity, 0];
    for (let node = 2; node < bdd.size; node++) {
      const [low, high] = [bdd.low(node), bdd.high(node)];
      const scale = Math.min(scales[low]!, scales[high]!);
      const shareOf = (child: Bit): number =>
        scales[child] === scale
          ? shares[child]!
          : shares[child]! * TINY ** (scales[child]! - scale);
      const share = (shareOf(low) + shareOf(high)) / 2;
      this.#chances[node] = (shareOf(high) / share) * (TWO_32 / 2);
      shares.push(share < TINY ? share / TINY : share);
      scales.push(share < TINY ? scale + 1 : scale);
      const { encoding, bit } = levels[bdd.level(node)]!;
      this.#nodes[4 * node] = low;
      this.#nodes[4 * node + 1] = high;
      this.#nodes[4 * node + 2] = firstWords.get(encoding)! + (bit >> 5);
      this.#nodes[4 * node + 3] = 1 << (bit & 31);
    }
    const bits = drawn.reduce((total, { width }) => total + width, 0);
    this.count = root === ZERO ? 0 : shares[root]! * 2 ** (bits - RESCALE_BITS * scales[root]!);
  }

  /** Puts a solution in `values`, each as likely as any other. There must be one. */
  draw(random: RandomStream): void {
    const [nodes, chances, words] = [this.#nodes, this.#chances, this.#words];
    // Bits that the path does not test are free, and are drawn a word at a time.
    for (let i = 0; i < words.length; i++) words[i] = random.uint32() | 0;
    for (let node = this.#root; node > ONE;) {
      const chance = chances[node]!;
      let bit = chance === 0 ? 0 : 1;
      if (chance > 0 && chance < TWO_32) {
        const margin = chance - random.uint32();
        bit = +(margin > 0);
        if (margin < 1 && margin > 0) bit = +(random.float() < margin);
      }
      const word = nodes[4 * node + 2]!;
      const mask = nodes[4 * node + 3]!;
      words[word] = (words[word]! & ~mask) | (mask & -bit);
      node = nodes[4 * node + bit]!;
    }
    for (const { encoding, firstWord } of this.#outputs) {
      values[encoding.variable.slot] = this.#read(encoding, firstWord);
    }
  }

  #read({ width, signed }: Encoding, firstWord: number): Int {
    if (width <= 32) {
      const atTop = this.#words[firstWord]! << (32 - width);
      return signed ? atTop >> (32 - width) : atTop >>> (32 - width);
    }
    let bits = 0n;
    for (let i = (width - 1) >> 5; i >= 0; i--) {
      bits = (bits << 32n) | BigInt(this.#words[firstWord + i]! >>> 0);
    }
    return fromBig(signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits));
  }
}
