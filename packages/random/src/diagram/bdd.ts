/** A Boolean function, as the number of its top node in a `Bdd`. */
export type Bit = number;

export const ZERO: Bit = 0;
export const ONE: Bit = 1;

/** The diagram would take more work than it is allowed. */
export class TooLarge extends Error {
  override name = "TooLarge";
}

const BELOW_EVERY_LEVEL = 1 << 30;

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

/** Reduced, ordered binary decision diagrams. A node's children always have lower numbers. */
export class Bdd {
  size = 2;
  /** Four words per node: its level, its low and high children, and the next node in its bucket. */
  #nodes = new Int32Array(4 * 128);
  #buckets = new Int32Array(128);
  /** Four words per entry: the operands of a recent `ite`, and its result. */
  #results = new Int32Array(4 * 128);
  #stepsLeft: number;

  constructor(steps: number) {
    this.#stepsLeft = steps;
    this.#nodes[4 * ZERO] = this.#nodes[4 * ONE] = BELOW_EVERY_LEVEL;
  }

  level(node: Bit): number {
    return this.#nodes[4 * node]!;
  }
  low(node: Bit): Bit {
    return this.#nodes[4 * node + 1]!;
  }
  high(node: Bit): Bit {
    return this.#nodes[4 * node + 2]!;
  }

  node(level: number, low: Bit, high: Bit): Bit {
    if (low === high) return low;
    if (this.size === this.#buckets.length) this.#grow();
    const nodes = this.#nodes;
    const bucket = hash(level, low, high) & (this.#buckets.length - 1);
    for (let at = 4 * this.#buckets[bucket]!; at !== 0; at = 4 * nodes[at + 3]!) {
      if (nodes[at] === level && nodes[at + 1] === low && nodes[at + 2] === high) return at >> 2;
    }
    const at = 4 * this.size;
    nodes[at] = level;
    nodes[at + 1] = low;
    nodes[at + 2] = high;
    nodes[at + 3] = this.#buckets[bucket]!;
    return (this.#buckets[bucket] = this.size++);
  }

  #grow(): void {
    const capacity = this.#buckets.length * 4;
    const nodes = new Int32Array(4 * capacity);
    const buckets = new Int32Array(capacity);
    nodes.set(this.#nodes);
    for (let node = 2, at = 8; node < this.size; node++, at += 4) {
      const bucket = hash(nodes[at]!, nodes[at + 1]!, nodes[at + 2]!) & (capacity - 1);
      nodes[at + 3] = buckets[bucket]!;
      buckets[bucket] = node;
    }
    this.#nodes = nodes;
    this.#buckets = buckets;
    this.#results = new Int32Array(4 * Math.min(capacity, 1 << 18));
  }

  /** If `f` then `g` else `h`. */
  ite(f: Bit, g: Bit, h: Bit): Bit {
    if (f === ONE) return g;
    if (f === ZERO) return h;
    if (g === f) g = ONE;
    if (h === f) h = ZERO;
    if (g === h) return g;
    if (g === ONE && h === ZERO) return f;
    const key = hash(f, g, h) << 2;
    let results = this.#results;
    let at = key & (results.length - 1);
    if (results[at] === f && results[at + 1] === g && results[at + 2] === h)
      return results[at + 3]!;
    if (--this.#stepsLeft < 0) throw new TooLarge();

    const top = Math.min(this.level(f), this.level(g), this.level(h));
    const low = this.ite(this.#child(f, top, 1), this.#child(g, top, 1), this.#child(h, top, 1));
    const high = this.ite(this.#child(f, top, 2), this.#child(g, top, 2), this.#child(h, top, 2));
    const result = this.node(top, low, high);
    results = this.#results;
    at = key & (results.length - 1);
    results[at] = f;
    results[at + 1] = g;
    results[at + 2] = h;
    return (results[at + 3] = result);
  }

  #child(node: Bit, level: number, word: number): Bit {
    return this.#nodes[4 * node] === level ? this.#nodes[4 * node + word]! : node;
  }

  not(f: Bit): Bit {
    return this.ite(f, ZERO, ONE);
  }
  and(f: Bit, g: Bit): Bit {
    return f < g ? this.ite(f, g, ZERO) : this.ite(g, f, ZERO);
  }
  or(f: Bit, g: Bit): Bit {
    return f < g ? this.ite(f, ONE, g) : this.ite(g, ONE, f);
  }
  xor(f: Bit, g: Bit): Bit {
    return f > g ? this.ite(f, this.not(g), g) : this.ite(g, this.not(f), f);
  }

  /** True where some setting of the `hidden` levels makes `root` true. */
  exists(root: Bit, hidden: readonly boolean[]): Bit {
    return this.#rebuild(root, (level, low, high) => {
      return hidden[level] ? this.or(low(), high()) : this.node(level, low(), high());
    });
  }

  /** A new diagram of just `root`, with the levels that have a value in `fixed` set to it. */
  restrict(root: Bit, fixed: readonly (boolean | undefined)[]): { bdd: Bdd; root: Bit } {
    const bdd = new Bdd(0);
    const copy = this.#rebuild(root, (level, low, high) => {
      const value = fixed[level];
      return value === undefined ? bdd.node(level, low(), high()) : value ? high() : low();
    });
    return { bdd, root: copy };
  }

  #rebuild(root: Bit, make: (level: number, low: () => Bit, high: () => Bit) => Bit): Bit {
    const done = new Int32Array(root + 1).fill(-1);
    const visit = (node: Bit): Bit => {
      if (node <= ONE) return node;
      if (done[node]! >= 0) return done[node]!;
      const made = make(
        this.level(node),
        () => visit(this.low(node)),
        () => visit(this.high(node)),
      );
      return (done[node] = made);
    };
    return visit(root);
  }
}
