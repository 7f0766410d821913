import {
  array,
  bool,
  ConstraintError,
  object,
  oneOf,
  present,
  rand,
  range,
  uint,
  unique,
  when,
} from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import {
  combinations,
  draws,
  expectDistribution,
  expectUniform,
  from,
  item,
  itemClass,
  pathsOf,
  sumOf,
} from "./support.ts";

const list = (width: number, length?: number) => rand(array(uint(width), { length }));
const lengthOf = ({ a }) => a.length;

describe("array length", () => {
  it("stays as it is unless constrained (RND-9)", () => {
    const x = item(
      { a: list(8), mode: uint(1) },
      {
        guarded: (t) => [
          t.a.length.gt(1).implies(t.a.at(1).eq(9)),
          t.mode.implies(t.a.length.eq(7)),
        ],
      },
    );
    x.a = [0, 0, 0];
    expect(new Set(draws(x, 20, ({ a }) => `${a.length} ${a[1]}`))).toEqual(new Set(["3 9"]));
    expect(new Set(draws(x, 20, ({ a }) => a[0])).size).toBeGreaterThan(10);
    x.mode = 1;
    expect(draws(x, 1, lengthOf)).toEqual([7]);
  });

  it("is drawn before the elements (RND-9)", () => {
    const x = item({ a: list(8) }, { c: (t) => [t.a.length.inside(range(1, 8)), t.a.sum().gt(0)] });
    expectUniform(x, lengthOf, from(1, 8));
  });

  it("takes only values that can be completed (RND-9)", () => {
    const x = item({ a: list(2) }, { c: (t) => [t.a.length.le(8), t.a.sum().eq(16)] });
    expectUniform(x, lengthOf, [6, 7, 8]);
    const y = item({ a: list(8), n: rand(uint(3)) }, { c: (t) => t.a.length.eq(t.n.mul(t.n)) });
    expectUniform(
      y,
      lengthOf,
      from(0, 7).map((n) => n * n),
    );
  });

  it("needs an upper bound, and the error names the array (RND-9)", () => {
    const x = item({ payload: list(8) }, { c: (t) => t.payload.length.gt(2) });
    expect(() => x.tryRandomize()).toThrow(/length of payload in Item .* no upper bound/);
    expect(x.payload).toEqual([]);
  });

  it("follows the weights of a field that it equals (RND-9)", () => {
    const x = item(
      { size: rand(oneOf(1, 2, 4)), a: list(8), b: list(4) },
      {
        c: (t) => [t.a.length.eq(t.size), t.b.length.eq(t.size), t.size.dist([1, 2], 2, 4)],
      },
    );
    expectDistribution(
      draws(x, 3000, ({ size, a, b }) => [size, a.length, b.length]),
      {
        "1,1,1": 2,
        "2,2,2": 1,
        "4,4,4": 1,
      },
    );
  });

  it("is drawn for each row of an array of arrays (RND-9)", () => {
    const x = item(
      { a: rand(array(array(uint(4)))) },
      {
        c: (t) => [
          t.a.length.inside(1, 3),
          t.a.every((row, i) => [row.length.eq(i.add(1)), row.every((e, j) => e.eq(i.add(j)))]),
        ],
      },
    );
    expectUniform(x, ({ a }) => JSON.stringify(a), ["[[0]]", "[[0],[1,2],[2,3,4]]"]);
  });
});

describe("every", () => {
  it("covers each index of the new length, and an index guard makes a neighbour safe (RND-10)", () => {
    const x = item(
      { a: list(2) },
      {
        c: (t) => [
          t.a.length.inside(3, 4),
          t.a.every((e, i) => i.gt(0).implies(e.gt(t.a.at(i.sub(1))))),
        ],
      },
    );
    const weights = { "0,1,2": 1, "0,1,3": 1, "0,2,3": 1, "1,2,3": 1, "0,1,2,3": 4 };
    expectDistribution(
      draws(x, 2000, ({ a }) => a),
      weights,
    );
  });

  it("is guarded by length and by state too (RND-10)", () => {
    const x = item(
      { a: list(8), size: rand(uint(2)), deep: bool() },
      {
        c: (t) => [
          t.a.length.eq(t.size),
          t.size.gt(2).implies(t.a.at(2).eq(7)),
          t.a.length.gt(0).implies(t.a.at(t.a.length.sub(1)).eq(7)),
          t.deep.implies(t.a.at(9).eq(0)),
        ],
      },
    );
    expectUniform(x, ({ a }) => [a.length, a.at(-1)], ["0,", "1,7", "2,7", "3,7"]);
    x.deep = true;
    expect(() => x.tryRandomize()).toThrow("in a[9], index 9 is outside an array of length");
  });

  it("reports an unguarded bad index (RND-10)", () => {
    const x = item({ a: list(8, 3), table: array(uint(8)) });
    expect(() => x.tryRandomize((t) => t.a.every((e, i) => e.gt(t.a.at(i.sub(1)))))).toThrow(
      /index -1 is outside an array of length 3/,
    );
    x.table = [4, 5];
    expect(() => x.tryRandomize((t) => t.a.every((e, i) => e.eq(t.table.at(i))))).toThrow(
      /index 2 is outside an array of length 2/,
    );
    x.table.push(6);
    x.randomize((t) => t.a.every((e, i) => e.eq(t.table.at(i))));
    expect(x.a).toEqual([4, 5, 6]);
  });

  it("reports an unguarded null handle (RND-10)", () => {
    const Child = itemClass({ v: rand(uint(4)) });
    const x = item({ child: rand(object(Child)), all: rand(array(object(Child))) });
    x.all = [new Child(), null];
    expect(() => x.tryRandomize((t) => t.child.v.eq(1))).toThrow(
      "reads v through child, which is null",
    );
    expect(() => x.tryRandomize((t) => t.all.every((c) => c.v.eq(1)))).toThrow(ConstraintError);
    x.randomize((t) => [
      when(present(t.child), t.child.v.eq(1)),
      t.all.every((c) => present(c).implies(c.v.eq(9))),
    ]);
    expect(x.all[0].v).toBe(9);
  });

  it("lets a random index pick an element", () => {
    const x = item({ a: array(uint(8)), i: rand(uint(8)) }, { c: (t) => t.a.at(t.i).gt(5) });
    x.a = [9, 1, 6, 5];
    expectUniform(x, ({ i }) => i, [0, 2]);
  });

  it("reads an index that is a captured variable afresh on each call", () => {
    const x = item({ a: list(16, 4) });
    for (const position of [0, 3, 1, 3]) {
      x.randomize((t) => [t.a.at(position).eq(1), t.a.sum().eq(1)]);
      expect(x.a.indexOf(1)).toBe(position);
    }
  });

  it("stays uniform when the elements share a random bound (RND-2)", () => {
    const x = item(
      { a: list(2, 2), top: rand(uint(2)) },
      { c: (t) => t.a.every((e) => e.lt(t.top)) },
    );
    expectDistribution(
      draws(x, 4000, ({ top }) => top),
      { 1: 1, 2: 4, 3: 9 },
    );
  });
});

describe("reductions", () => {
  it("cover the final length exactly (RND-11)", () => {
    const x = item({ a: list(2) }, { c: (t) => [t.a.length.inside(range(1, 3)), t.a.sum().eq(5)] });
    const triples = combinations(from(0, 3), from(0, 3), from(0, 3)).filter((a) => sumOf(a) === 5);
    expect(triples).toHaveLength(12);
    const weights = { "2,3": 6, "3,2": 6, ...Object.fromEntries(triples.map((a) => [a, 1])) };
    expectDistribution(
      draws(x, 5000, ({ a }) => a),
      weights,
    );
  });

  it("count the ones of 1-bit elements, and of conditions (RND-11)", () => {
    const x = item(
      { a: list(1, 40), b: list(8, 6) },
      {
        c: (t) => [t.a.sum().eq(37), t.b.sum((e) => e.gt(250)).eq(4)],
      },
    );
    const counts = draws(x, 30, ({ a, b }) => [sumOf(a), b.filter((e) => e > 250).length].join());
    expect(new Set(counts)).toEqual(new Set(["37,4"]));
  });

  it("multiply, combine bits and test for some element (RND-11)", () => {
    const pairs = combinations(from(0, 15), from(0, 15));
    const cases = [
      [(t) => t.a.product((e) => e.add(1)).eq(36), ([p, q]) => (p + 1) * (q + 1) === 36],
      [(t) => t.a.reduce("xor").eq(9), ([p, q]) => (p ^ q) === 9],
      [(t) => t.a.reduce("and").eq(9), ([p, q]) => (p & q) === 9],
      [(t) => t.a.reduce("or").eq(9), ([p, q]) => (p | q) === 9],
      [(t) => t.a.some((e) => e.eq(3)), (a) => a.includes(3)],
    ];
    for (const [c, holds] of cases) {
      expectUniform(item({ a: list(4, 2) }, { c }), ({ a }) => a, pairs.filter(holds));
    }
  });

  it("stay uniform on the path for lopsided sums (RND-2, RND-11)", () => {
    const element = rand(array(oneOf(0, 1, 2, 3, 5, 9, 10, 11), { length: 6 }));
    const all = combinations(...from(1, 6).map(() => [0, 1, 2, 3, 5, 9, 10, 11]));
    for (const [c, holds] of [
      [(t) => t.a.sum().eq(5), (a) => sumOf(a) === 5],
      [(t) => t.a.sum().ge(62), (a) => sumOf(a) >= 62],
      [
        (t) => t.a.sum((e, i) => e.mul(i.sub(2))).inside(range(-30, -29)),
        (a) => [-30, -29].includes(sumOf(a.map((e, i) => e * (i - 2)))),
      ],
    ]) {
      expectUniform(item({ a: element }, { c }), ({ a }) => a, all.filter(holds));
    }
    const wide = item({ a: list(8, 8) }, { c: (t) => t.a.sum().eq(12) });
    expect(pathsOf(wide)).toEqual(["sum"]);
    // The number of ways for the other seven to make up the rest.
    const ways = (rest) => from(1, 6).reduce((n, k) => (n * (rest + k)) / k, 1);
    const weights = Object.fromEntries(from(0, 8).map((v) => [v, ways(12 - v)]));
    weights[8] += sumOf(from(9, 12).map((v) => ways(12 - v)));
    for (const position of [0, 7]) {
      expectDistribution(
        draws(wide, 10000, ({ a }) => Math.min(a[position], 8)),
        weights,
      );
    }
  });
});

describe("sorted arrays", () => {
  it.each([
    ["strictly", (e, previous) => e.gt(previous), 12, 1],
    ["with repeats", (e, previous) => e.ge(previous), 3, 0],
    ["with gaps", (e, previous) => previous.add(3).le(e), 30, 3],
  ])("are uniform when sorted %s (RND-2)", (_, inOrder, top, gap) => {
    const x = item(
      { a: list(8, 10) },
      {
        c: (t) => t.a.every((e, i) => [e.le(top), i.gt(0).implies(inOrder(e, t.a.at(i.sub(1))))]),
      },
    );
    const extend = (start) =>
      start.length === 10
        ? [start]
        : from(start.length ? start.at(-1) + gap : 0, top).flatMap((e) => extend([...start, e]));
    expect(pathsOf(x)).toEqual(["sorted"]);
    expectUniform(x, ({ a }) => a, extend([]));
  });
});

describe("windows and pools", () => {
  it("stay uniform when each element is close to the one before (RND-2)", () => {
    const x = item(
      { a: list(5, 6) },
      {
        c: (t) =>
          t.a.every((e, i) => {
            const rise = e.sub(t.a.at(i.sub(1)));
            return [e.mod(2).eq(0), i.gt(0).implies([rise.gt(2), t.a.at(i.sub(1)).sub(e).ge(-6)])];
          }),
      },
    );
    const walks = combinations(from(0, 15), ...from(1, 5).map(() => [2, 3]))
      .map((steps) => steps.map((_, i) => 2 * sumOf(steps.slice(0, i + 1))))
      .filter((a) => a[5] < 32);
    expect(pathsOf(x)).toEqual(["window"]);
    expectUniform(x, ({ a }) => a, walks);
  });

  it("stay uniform when unique elements have different domains (RND-12)", () => {
    const x = item(
      { a: list(3, 5) },
      { c: (t) => [unique(t.a), t.a.every((e, i) => [e.lt(5), e.ne(i)])] },
    );
    const derangements = combinations(...from(0, 4).map((i) => from(0, 4).filter((e) => e !== i)));
    expectUniform(
      x,
      ({ a }) => a,
      derangements.filter((a) => new Set(a).size === 5),
    );
  });

  it("apply a rule for every element to those that other rules tie up too (RND-10)", () => {
    const x = item(
      { a: list(8, 4) },
      {
        c: (t) => [t.a.every((e, i) => e.le(i)), t.a.at(1).add(t.a.at(3)).eq(3)],
      },
    );
    const all = combinations([0], [0, 1], from(0, 2), from(0, 3));
    expectUniform(
      x,
      ({ a }) => a,
      all.filter((a) => a[1] + a[3] === 3),
    );
  });
});
