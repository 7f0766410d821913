import {
  array,
  before,
  bool,
  defineRandom,
  disableSoft,
  object,
  oneOf,
  rand,
  randc,
  range,
  soft,
  uint,
  unique,
  when,
} from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import {
  draws,
  expectDistribution,
  expectUniform,
  from,
  item,
  itemClass,
  sumOf,
} from "./support.ts";

const u = (width: number) => rand(uint(width));
const xs = (object, count = 6000) => draws(object, count, ({ x }) => x);

describe("before", () => {
  const fields = { e: u(1), d: u(3) };
  const rule = (t) => t.e.implies(t.d.eq(0));

  it("draws the earlier variable evenly, and forbids nothing (RND-5)", () => {
    const eFirst = item(fields, { rule, order: (t) => before(t.e, t.d) });
    const weights = Object.fromEntries(from(0, 7).map((d) => [`0,${d}`, 1]));
    expectDistribution(
      draws(eFirst, 6000, ({ e, d }) => [e, d]),
      { ...weights, "1,0": 8 },
    );
    const dFirst = item(fields, { rule, order: (t) => before(t.d, t.e) });
    expectDistribution(
      draws(dFirst, 6000, ({ e }) => e),
      { 1: 1, 0: 15 },
    );
  });

  it("draws only values that can be completed, however sparse (RND-5)", () => {
    const x = item(
      { x: u(32), y: u(32) },
      {
        c: (t) => [
          t.x.eq(t.y.and(0x80000001).or(0x100)),
          t.y.and(1).implies(t.y.lt(4)),
          before(t.x, t.y),
        ],
      },
    );
    expectDistribution(xs(x, 150), { [0x100]: 1, [0x101]: 1, [0x80000100]: 1 });
  });

  it("leaves unmentioned variables until last (RND-5)", () => {
    const x = item(
      { x: u(1), later: u(1), other: u(8) },
      {
        c: (t) => [t.x.implies(t.other.eq(0)), before(t.x, t.later)],
      },
    );
    expectUniform(x, (o) => o.x, [0, 1]);
  });

  it("follows a chain of orderings (RND-5)", () => {
    const x = item(
      { a: u(1), b: u(1), c: u(8) },
      {
        c: (t) => [
          t.a.implies(t.b.eq(0)),
          t.b.implies(t.c.eq(0)),
          before(t.b, t.c),
          before(t.a, t.b),
        ],
      },
    );
    expectDistribution(
      draws(x, 4000, ({ a, b }) => [a, b]),
      { "1,0": 2, "0,0": 1, "0,1": 1 },
    );
  });

  it("refuses a cycle (RND-5)", () => {
    const x = item(fields, { c: (t) => [before(t.e, t.d), before(t.d, t.e)] });
    expect(() => x.tryRandomize()).toThrow("cycle: e before d before e");
  });
});

describe("dist", () => {
  const shared = (t) => t.x.dist([0, 2], [range(1, 4), 2, "shared"]);

  it("weighs a range by its length, or shares the weight out (RND-6)", () => {
    const each = item({ x: u(8) }, { c: (t) => t.x.dist([0, 2], [range(1, 4), 2]) });
    expectDistribution(xs(each), { 0: 1, 1: 1, 2: 1, 3: 1, 4: 1 });
    expectDistribution(xs(item({ x: u(8) }, { shared })), { 0: 4, 1: 1, 2: 1, 3: 1, 4: 1 });
  });

  it("gives a partly excluded range its whole weight, and drops an excluded item (RND-6)", () => {
    expectDistribution(xs(item({ x: u(8) }, { shared, c: (t) => t.x.ne(1) })), {
      0: 3,
      2: 1,
      3: 1,
      4: 1,
    });
    expectDistribution(xs(item({ x: u(8) }, { shared, c: (t) => t.x.gt(0) })), {
      1: 1,
      2: 1,
      3: 1,
      4: 1,
    });
    const indirect = item({ x: u(8), y: u(8) }, { shared, c: (t) => t.y.mul(2).eq(t.x) });
    expectDistribution(xs(indirect), { 0: 2, 2: 1, 4: 1 });
  });

  it("defaults to weight 1, adds overlaps, and excludes weight 0 (RND-6)", () => {
    const x = item({ x: u(8) }, { c: (t) => t.x.dist(1, [range(1, 2), 2], [3, 0]) });
    expectDistribution(xs(x), { 1: 3, 2: 2 });
    expect(x.tryRandomize({ x: 3 })).toBe(false);
  });

  it("reads weights from state on each call (RND-6)", () => {
    const x = item(
      { x: rand(oneOf("A", "B")), w: uint(8) },
      { c: (t) => t.x.dist(["A", t.w], ["B", 1]) },
    );
    expectDistribution(xs(x), { B: 1 });
    x.w = 3;
    expectDistribution(xs(x), { A: 3, B: 1 });
    x.w = -1;
    expect(() => x.randomize()).toThrow("a weight in dist() is negative");
  });

  it("draws the weighted expression before what depends on it (RND-6)", () => {
    const x = item(
      { x: u(1), d: u(16) },
      { c: (t) => [t.x.dist([1, 3], [0, 1]), t.x.implies(t.d.eq(0))] },
    );
    expectDistribution(xs(x), { 1: 3, 0: 1 });
    const total = item({ a: u(8), b: u(8) }, { c: (t) => t.a.add(t.b).dist([0, 1], [2, 3]) });
    expectDistribution(
      draws(total, 4000, ({ a, b }) => [a, b]),
      { "0,0": 1, "0,2": 1, "1,1": 1, "2,0": 1 },
    );
  });

  it("applies weights given a random condition, which keeps its own odds (RND-6)", () => {
    const x = item(
      { m: rand(bool()), x: u(3) },
      {
        c: (t) => when(t.m, t.x.dist([0, 9], [1, 1]), t.x.dist([2, 1], [range(3, 7), 1, "shared"])),
      },
    );
    expectDistribution(xs(x, 20000), { 0: 9, 1: 1, 2: 15, 3: 3, 4: 3, 5: 3, 6: 3, 7: 3 });
  });

  it("takes open ranges, bools, lengths and bigints (RND-6)", () => {
    const open = item(
      { x: u(2), y: u(32) },
      {
        c: (t) => [
          t.x.dist([range(-Infinity, 0), 3], [range(2, Infinity), 1]),
          t.y.xor(t.x).eq(77),
        ],
      },
    );
    expectDistribution(xs(open, 1000), { 0: 3, 2: 1, 3: 1 });
    expectDistribution(
      xs(item({ x: rand(bool()) }, { c: (t) => t.x.dist([true, 1], [false, 4]) })),
      { true: 1, false: 4 },
    );
    const sized = item({ a: rand(array(uint(8))) }, { c: (t) => t.a.length.dist([0, 1], [9, 2]) });
    expectDistribution(
      draws(sized, 1000, ({ a }) => a.length),
      { 0: 1, 9: 2 },
    );
    const wide = item(
      { x: rand(uint(80)) },
      { c: (t) => t.x.dist([range(1n << 70n, 1n << 71n), 1, "shared"], 5) },
    );
    expectDistribution(
      xs(wide, 1000).map((x) => x === 5n),
      { true: 1, false: 1 },
    );
  });

  it("yields to an inline dist, and can be soft (RND-6, RND-7)", () => {
    const x = item({ x: u(4) }, { c: (t) => soft(t.x.dist([1, 1], [2, 9])) });
    const withInline = (inline) => from(1, 2000).map(() => (x.randomize(inline), x.x));
    expectDistribution(xs(x, 2000), { 1: 1, 2: 9 });
    expectDistribution(
      withInline((t) => t.x.dist([1, 3], [2, 1])),
      { 1: 3, 2: 1 },
    );
    expectDistribution(
      withInline((t) => t.x.gt(13)),
      { 14: 1, 15: 1 },
    );
  });

  it("weighs each element of an array (RND-6)", () => {
    const x = item(
      { a: rand(array(uint(8))) },
      {
        c: (t) => [t.a.length.inside(range(50, 60)), t.a.every((e) => e.dist([0, 3], [255, 1]))],
      },
    );
    expectDistribution(draws(x, 100, ({ a }) => a).flat(), { 0: 3, 255: 1 });
  });
});

describe("soft", () => {
  it("keeps each that can hold, the later first (RND-7)", () => {
    const x = item(
      { x: u(4), y: u(4) },
      { c: (t) => [soft(t.y.gt(9)), soft(t.x.eq(1)), soft(t.x.eq(2))] },
    );
    expectUniform(
      x,
      ({ x, y }) => [x, y],
      from(10, 15).map((y) => [2, y]),
    );
    x.randomize((t) => t.x.ne(2));
    expect(x.x).toBe(1);
  });

  it("ranks inline over subclass over base class over member (RND-7)", () => {
    const Member = itemClass({ v: u(4) }, { wish: (t) => soft(t.v.eq(1)) });
    const Base = itemClass({ m: rand(object(Member)) }, { base: (t) => soft(t.m.v.eq(2)) });
    class Sub extends Base {
      static {
        defineRandom(this, { constraints: { sub: (t) => soft(t.m.v.eq(3)) } });
      }
    }
    const x = Object.assign(new Sub(), { m: new Member() });
    const winners = [[], [4], [4, 3], [4, 3, 2]].map((banned) => {
      x.randomize((t) => [t.m.v.inside(banned).not(), soft(t.m.v.eq(4))]);
      return x.m.v;
    });
    expect(winners).toEqual([4, 3, 2, 1]);
  });

  it("lets disableSoft discard only lower priorities that mention the field (RND-7)", () => {
    const x = item(
      { x: u(2), y: u(8) },
      {
        low: (t) => [soft(t.x.eq(1)), soft(t.y.eq(7))],
        high: (t) => [disableSoft(t.x), soft(t.x.ne(3))],
      },
    );
    expectUniform(x, ({ x, y }) => [x, y], ["0,7", "1,7", "2,7"]);
  });

  it("applies to single elements and to lengths (RND-7)", () => {
    const x = item(
      { a: rand(array(uint(8))) },
      {
        c: (t) => [t.a.length.le(9), soft(t.a.length.eq(3)), t.a.every((e) => soft(e.eq(5)))],
      },
    );
    x.randomize();
    expect(x.a).toEqual([5, 5, 5]);
    x.randomize((t) => [t.a.length.eq(4), t.a.at(1).eq(6)]);
    expect(x.a).toEqual([5, 6, 5, 5]);
    x.randomize((t) => [disableSoft(t.a), t.a.length.ge(8), soft(t.a.sum().eq(9 * 255))]);
    expect(sumOf(x.a)).toBe(9 * 255);
  });

  it("outranks the weights of a dist but not its membership (RND-8)", () => {
    const weighted = (t) => t.x.dist([1, 99], [2, 1]);
    expectDistribution(xs(item({ x: u(4) }, { wish: (t) => soft(t.x.eq(2)), weighted })), { 2: 1 });
    expectDistribution(xs(item({ x: u(4) }, { weighted, wish: (t) => soft(t.x.eq(3)) })), {
      1: 99,
      2: 1,
    });
  });
});

describe("randc", () => {
  const Cyclic = itemClass(
    { x: randc(uint(3)), top: uint(3) },
    {
      c: (t) => t.x.inside(range(2, 6)),
    },
  );
  const cycle = (object, length = 5) => xs(object, length).sort();

  it("visits every allowed value before any repeats, in a fresh order each time (RND-13)", () => {
    const x = new Cyclic();
    const orders = from(1, 3000).map(() => xs(x, 5).join(""));
    expect(new Set(orders.map((order) => [...order].sort().join("")))).toEqual(new Set(["23456"]));
    expect(new Set(orders).size).toBe(120);
  });

  it("keeps a cycle for each object (RND-13)", () => {
    const [a, b] = [new Cyclic(), new Cyclic().seed(2)];
    const started = xs(a, 2);
    expect(cycle(b)).toEqual(from(2, 6));
    expect([...started, ...xs(a, 3)].sort()).toEqual(from(2, 6));
  });

  it("starts again when its constraints change (RND-13)", () => {
    const x = new Cyclic();
    xs(x, 3);
    x.constraintMode("c", false);
    expect(cycle(x, 8)).toEqual(from(0, 7));
  });

  it("goes first, skips what cannot be completed, and starts again when nothing is left (RND-13)", () => {
    const x = item(
      { x: randc(uint(3)), y: u(8) },
      { c: (t) => [t.y.mod(4).mul(2).eq(t.x), t.x.eq(0).implies(t.y.eq(0))] },
    );
    for (let round = 0; round < 20; round++) expect(cycle(x, 4)).toEqual([0, 2, 4, 6]);
  });

  it.each([
    ["dist()", (t) => t.x.dist(1, 2)],
    ["soft()", (t) => soft(t.x.eq(2))],
    ["unique()", (t) => unique(t.x, t.top)],
    ["before()", (t) => before(t.x, t.top)],
  ])("cannot be used in %s (RND-13)", (word, inline) => {
    expect(() => new Cyclic().tryRandomize(inline)).toThrow(
      `x is randc, so its cycle decides it, and it cannot be used in ${word}`,
    );
  });
});
