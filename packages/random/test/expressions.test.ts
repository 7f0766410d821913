import { array, bool, int, oneOf, rand, range, string, uint, unique, when } from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import {
  combinations,
  draws,
  expectDistribution,
  expectUniform,
  from,
  item,
  pathsOf,
} from "./support.ts";

const u = (width: number) => rand(uint(width));
const pair = ({ a, b }: { a: unknown; b: unknown }) => [a, b];

describe("arithmetic", () => {
  it("never overflows unless truncated (RND-1)", () => {
    const exact = item({ a: u(8), b: u(8) }, { c: (t) => t.a.add(t.b).eq(4) });
    expectUniform(
      exact,
      pair,
      from(0, 4).map((a) => [a, 4 - a]),
    );
    const wrapped = item({ a: u(8), b: u(8) }, { c: (t) => t.a.add(t.b).truncate(8).eq(4) });
    expectUniform(
      wrapped,
      pair,
      from(0, 255).map((a) => [a, (4 - a) & 255]),
    );
  });

  it("compares signed with unsigned by value (RND-1)", () => {
    const solutions = combinations(from(-8, 7), from(0, 3)).filter(([a, b]) => a < b);
    expect(solutions).toHaveLength(38);
    expectUniform(item({ a: rand(int(4)), b: u(2) }, { c: (t) => t.a.lt(t.b) }), pair, solutions);
  });

  it("complements in unbounded two's complement (RND-1)", () => {
    expect(item({ a: u(8), b: u(8) }).tryRandomize((t) => t.a.eq(t.b.not()))).toBe(false);
    const wrapped = item({ a: u(8), b: u(8) }, { c: (t) => t.a.eq(t.b.not().truncate(8)) });
    expectUniform(
      wrapped,
      pair,
      from(0, 255).map((a) => [a, 255 - a]),
    );
  });

  it("rounds / to zero and >> down, and gives % the dividend's sign (RND-1)", () => {
    const x = item({
      a: rand(int(8)),
      q: rand(int(8)),
      r: rand(int(8)),
      s: rand(int(8)),
      w: rand(int(8)),
    });
    x.randomize((t) => [
      t.a.eq(-7),
      t.q.eq(t.a.div(2)),
      t.r.eq(t.a.mod(2)),
      t.s.eq(t.a.shr(1)),
      t.w.eq(t.a.mul(-2).truncate(4, { signed: true })),
    ]);
    expect([x.q, x.r, x.s, x.w]).toEqual([-3, -1, -4, -2]);
  });

  it("finds no solution in a division by zero, negated or not, unless it is guarded (RND-1)", () => {
    const x = item({ a: u(2), b: u(2) });
    expect(x.tryRandomize((t) => [t.b.eq(0), t.a.div(t.b).eq(0)])).toBe(false);
    expect(x.tryRandomize((t) => [t.b.eq(0), t.a.mod(t.b).eq(1).not()])).toBe(false);
    expect(x.tryRandomize((t) => [t.b.eq(0), t.b.ne(0).implies(t.a.div(t.b).eq(1))])).toBe(true);
  });

  it.each([31n, 32n, 53n, 64n, 100n])("is exact on both sides of 2^%i (RND-1)", (power) => {
    const edge = 1n << power;
    const x = item(
      { a: rand(uint(128)), b: rand(int(128)), low: rand(int(3)) },
      {
        near: (t) => t.a.inside(range(edge - 2n, edge + 1n)),
        mirrored: (t) => [t.b.add(t.a).eq(0), t.low.eq(t.a.xor(edge).and(3).add(t.b.shr(power)))],
      },
    );
    const expected = [-2n, -1n, 0n, 1n].map((by) => {
      return [edge + by, -edge - by, (((edge + by) ^ edge) & 3n) + ((-edge - by) >> power)];
    });
    expectUniform(x, ({ a, b, low }) => [a, b, low], expected);
  });

  it("gives numbers up to 32 bits, bigints above, or the type asked for (RND-1)", () => {
    const x = item({
      top: rand(uint(32)),
      bottom: rand(int(32)),
      big: rand(uint(33)),
      mac: rand(uint(53, { as: "number" })),
    });
    x.randomize((t) => [
      t.top.gt(2 ** 32 - 2),
      t.bottom.lt(1 - 2 ** 31),
      t.big.eq(1),
      t.mac.gt(2 ** 53 - 2),
    ]);
    expect([x.top, x.bottom, x.big, x.mac]).toEqual([2 ** 32 - 1, -(2 ** 31), 1n, 2 ** 53 - 1]);
  });
});

describe("uniformity", () => {
  it("makes all 861 pairs of 32-bit values with a sum of at most 40 equally likely (RND-2)", () => {
    const x = item({ a: u(32), b: u(32) }, { c: (t) => t.a.add(t.b).le(40) });
    const solutions = combinations(from(0, 40), from(0, 40)).filter(([a, b]) => a + b <= 40);
    expect(solutions).toHaveLength(861);
    expectUniform(x, pair, solutions);
    expectDistribution(
      draws(x, 8000, ({ a }) => a === 0),
      { true: 1, false: 20 },
    );
  });

  it("solves in both directions, in whatever order constraints come (RND-2)", () => {
    const solutions = from(0, 3).map((b) => [b + 60, b]);
    const fields = { a: u(6), b: u(6) };
    expectUniform(item(fields, { c: (t) => [t.a.eq(t.b.add(60)), t.a.ge(60)] }), pair, solutions);
    expectUniform(item(fields, { c: (t) => [t.a.ge(60), t.b.add(60).eq(t.a)] }), pair, solutions);
  });

  it("gives enums and bools only their declared values (RND-2)", () => {
    const x = item({ a: rand(oneOf("X", "Y", "Z")), b: rand(oneOf(8, 1, -3)), c: rand(bool()) });
    const all = ["X", "Y", "Z"].flatMap((a) =>
      [8, 1, -3].flatMap((b) => [
        [a, b, true],
        [a, b, false],
      ]),
    );
    expectUniform(x, ({ a, b, c }) => [a, b, c], all);
  });

  it("compares different enums, and strings, by their text (RND-2)", () => {
    const x = item(
      { a: rand(oneOf("X", "Y", "Z")), b: rand(oneOf("W", "Z", "X")), avoid: string() },
      { c: (t) => [t.a.eq(t.b), t.a.ne(t.avoid)] },
    );
    expectUniform(x, pair, ["X,X", "Z,Z"]);
    x.avoid = "X";
    expectUniform(x, pair, ["Z,Z"]);
  });

  it("walks a diagram evenly when guessing is hopeless (RND-2)", () => {
    const x = item(
      { a: u(32), b: rand(int(40)) },
      {
        c: (t) => [t.a.and(0x7ffffffc).eq(0x12345670), t.a.sub(t.b).inside(range(-1, 1))],
      },
    );
    const values = [0, 2 ** 31].flatMap((top) => from(0, 3).map((low) => top + 0x12345670 + low));
    expect(pathsOf(x)).toEqual(["diagram"]);
    expectUniform(
      x,
      pair,
      values.flatMap((a) => [
        [a, a - 1],
        [a, a],
        [a, a + 1],
      ]),
    );
  });
});

describe("inside", () => {
  it("counts repeated values once (RND-3)", () => {
    expectUniform(
      item({ x: u(8) }, { c: (t) => t.x.inside(1, range(4, 6), 5) }),
      (o) => o.x,
      [1, 4, 5, 6],
    );
  });

  it("takes a reversed range as empty, and Infinity as the end of the type (RND-3)", () => {
    const x = item(
      { x: u(3) },
      { c: (t) => t.x.inside(range(5, 2), range(6, Infinity), range(-Infinity, 0)) },
    );
    expectUniform(x, (o) => o.x, [0, 6, 7]);
  });

  it("looks in plain, state and random arrays (RND-3)", () => {
    const x = item(
      { x: u(8), state: array(uint(8)) },
      { c: (t) => t.x.inside(t.state, [200, 201]) },
    );
    x.state = [3, 3, 9];
    expectUniform(x, (o) => o.x, [3, 9, 200, 201]);
    const y = item(
      { x: u(8), a: rand(array(uint(8), { length: 3 })) },
      { c: (t) => t.x.inside(t.a) },
    );
    expect(draws(y, 50, ({ x, a }) => a.includes(x))).not.toContain(false);
  });
});

describe("conditions", () => {
  it("does not decide the condition of an implication first (RND-4)", () => {
    const x = item({ e: u(1), d: u(3) }, { c: (t) => t.e.implies(t.d.eq(0)) });
    expectDistribution(
      draws(x, 5000, ({ e }) => e),
      { 1: 1, 0: 8 },
    );
  });

  it("treats if and else as two implications (RND-4)", () => {
    const x = item({ a: rand(bool()), b: u(4) }, { c: (t) => when(t.a, t.b.lt(2), [t.b.ge(8)]) });
    expectUniform(x, pair, ["true,0", "true,1", ...from(8, 15).map((b) => `false,${b}`)]);
  });
});

describe("unique", () => {
  const triples = combinations(from(0, 3), from(0, 3), from(0, 3)).filter(
    (v) => new Set(v).size === 3,
  );

  it("gives each of the 24 arrangements of three 2-bit values 1 in 24 (RND-12)", () => {
    expect(triples).toHaveLength(24);
    const x = item({ a: u(2), b: u(2), c: u(2) }, { c: (t) => unique(t.a, t.b, t.c) });
    expectUniform(x, ({ a, b, c }) => [a, b, c], triples);
  });

  it("mixes scalars and array elements, whatever else they must satisfy (RND-12)", () => {
    const x = item(
      { a: u(2), rest: rand(array(uint(2), { length: 2 })) },
      {
        c: (t) => [unique(t.a, t.rest), t.a.lt(2)],
      },
    );
    expectUniform(
      x,
      ({ a, rest }) => [a, rest],
      triples.filter(([a]) => a < 2),
    );
  });

  it("shuffles when there is no value to spare, and fails when there are too few (RND-12)", () => {
    const x = item({ a: rand(array(uint(8), { length: 100 })) }, { c: (t) => unique(t.a) });
    x.randomize((t) => [t.a.every((e) => e.lt(100)), t.a.at(7).eq(42)]);
    expect(x.a[7]).toBe(42);
    expect(x.a.toSorted((p, q) => p - q)).toEqual(from(0, 99));
    expect(x.tryRandomize((t) => t.a.every((e) => e.lt(99)))).toBe(false);
  });
});
