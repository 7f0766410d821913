import {
  array,
  bool,
  ConstraintError,
  defineRandom,
  object,
  oneOf,
  rand,
  randc,
  RandomizeError,
  range,
  real,
  soft,
  string,
  uint,
  unique,
} from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { draws, item, itemClass } from "./support.ts";

const u = (width: number) => rand(uint(width));

function failureOf(action: () => void): RandomizeError {
  try {
    action();
  } catch (error) {
    if (error instanceof RandomizeError) return error;
    throw error;
  }
  throw new Error("It did not fail.");
}

describe("a contradiction", () => {
  const Child = itemClass(
    { v: u(8), data: rand(array(uint(8))) },
    {
      small: (t) => [t.data.length.inside(range(1, 4)), t.v.lt(10)],
    },
  );
  const Parent = itemClass(
    {
      kind: rand(oneOf("READ", "WRITE")),
      addr: u(8),
      turn: randc(uint(3)),
      floor: uint(8),
      child: rand(object(Child)),
    },
    {
      aligned: (t) => t.addr.mod(2).eq(0),
      above: (t) => t.kind.eq("READ").implies(t.child.v.gt(t.addr.add(t.floor))),
    },
  );
  const parent = () => Object.assign(new Parent(), { child: new Child(), floor: 9 });
  const snapshot = (x) => JSON.stringify(x);

  it("names a minimal set of constraints, and the state that they read (RND-21)", () => {
    const error = failureOf(() => parent().randomize({ kind: "READ", addr: range(0, 99) }));
    expect(error.diagnosis).toEqual({
      reason: "contradiction",
      constraints: [
        { name: "child.small", expression: "child.v < 10" },
        { name: "above", expression: 'kind == "READ" -> child.v > addr + floor' },
        { name: "inline", expression: 'kind == "READ"' },
      ],
      state: { floor: "9" },
    });
    expect(error.message).toContain(
      "Cannot randomize Item: these constraints conflict.\n  child.small: child.v < 10\n",
    );
    expect(error.message).toContain("\n  floor = 9\n");
  });

  it("includes the bound on a length, or the length that an array kept (RND-21)", () => {
    const bounded = failureOf(() => new Child().randomize((t) => t.data.sum().eq(2000))).diagnosis;
    expect(bounded.constraints.map(({ expression }) => expression)).toEqual([
      "data.length inside {[1:4]}",
      "data.sum() == 2000",
    ]);
    const x = Object.assign(item({ a: rand(array(uint(1))) }), { a: [0, 0, 0] });
    expect(failureOf(() => x.randomize((t) => unique(t.a))).diagnosis).toMatchObject({
      constraints: [{ expression: "unique {a}" }],
      state: { "a.length": "3" },
    });
  });

  it("leaves every value and length alone, at any depth (RND-21)", () => {
    const x = parent();
    x.randomize();
    const before = snapshot(x);
    expect(x.tryRandomize({ kind: "READ" })).toBe(false);
    expect(snapshot(x)).toBe(before);
  });

  it("has no effect on later calls, on this object or others (RND-21)", () => {
    const expected = draws(parent(), 10, snapshot);
    const x = parent();
    const actual = expected.map(() => {
      expect(x.tryRandomize({ kind: "READ" })).toBe(false);
      failureOf(() => parent().randomize({ addr: 1 }));
      return draws(x, 1, snapshot)[0];
    });
    expect(actual).toEqual(expected);
  });
});

describe("giving up", () => {
  it("is reported as such, even by tryRandomize (RND-21)", () => {
    // Only the elements show that no length will do, and there are too many lengths to try.
    const x = item(
      { a: rand(array(uint(8))), other: u(8) },
      {
        long: (t) => [t.a.length.inside(range(1, 1_000_000)), t.other.lt(3)],
        impossible: (t) => t.a.every((e) => e.gt(300)),
      },
    );
    const { diagnosis, message } = failureOf(() => x.tryRandomize());
    expect(diagnosis.reason).toBe("gave-up");
    expect(diagnosis.constraints.map(({ name }) => name)).toEqual(["long", "impossible"]);
    expect(message).toContain("may still have a solution");
  });
});

describe("a wrongly written constraint", () => {
  const Item = itemClass({
    a: u(8),
    b: u(8),
    flag: rand(bool()),
    kind: rand(oneOf("READ", "WRITE")),
    data: rand(array(uint(8))),
    gain: real(),
  });

  it.each([
    ["<", (t) => t.a < t.b, "Write a.lt(b) for a < b"],
    ["+", (t) => t.a.eq(t.b + 1), "JavaScript operator"],
    ["===", (t) => t.a === t.b, "write a.eq(b)"],
    [
      "=== in a branch",
      (t) => (t.kind === "READ" ? t.a.eq(1) : []),
      'reads "kind" and makes no constraint',
    ],
    ["&&", (t) => t.a.lt(5) && t.b.lt(5), 'builds "a < 5" and does not return it'],
    ["&& on a bool", (t) => t.flag && t.b.lt(5), "write a.and(b)"],
    ["||", (t) => t.a.lt(Math.max(5, 6)) || t.b.lt(5), "Write a.or(b)"],
    ["!", (t) => !t.flag, "a.not()"],
    ["no return", (t) => void t.a.eq(1), "Return the condition"],
    [
      "a dropped condition",
      (t) => (t.a.eq(1), t.b.eq(2)),
      'builds "a == 1" and does not return it',
    ],
    ["a dropped soft()", (t) => (soft(t.a.eq(1)), []), 'builds "soft a == 1"'],
    ["a value", (t) => t.a.add(1), "gives a value where a constraint is needed"],
    ["a loop", (t) => [...t.data].map((e) => e.eq(0)), "t.array.every"],
    ["a whole array", (t) => t.data.eq(0), "uses a whole array as a value"],
    ["a misspelt field", (t) => t.flg.eq(true), 'Did you mean "flag"?'],
    ["a misspelt value", { kind: "REED" }, 'Did you mean "READ"?'],
    ["an undefined value", { a: undefined }, "a cannot be undefined"],
    ["a string for a number", { a: "1" }, 'uses "1" where an integer is needed'],
    ["a fraction", (t) => t.a.lt(0.5), "uses 0.5 where an integer is needed"],
    ["an unsafe number", (t) => t.a.lt(2 ** 53), "Use a bigint"],
    ["real state", (t) => t.a.lt(t.gain), "reads gain, which is 0.5"],
    ["a random weight", (t) => t.a.dist([1, t.b]), "cannot be random fields"],
    ["a nested randomize()", () => (new Item().randomize(), []), "it calls randomize()"],
  ])("is refused, on every call, for %s", (_, inline, advice) => {
    const x = Object.assign(new Item(), { gain: 0.5 });
    for (let call = 0; call < 2; call++) {
      expect(() => x.tryRandomize(inline)).toThrow(ConstraintError);
      expect(() => x.tryRandomize(inline)).toThrow(advice);
    }
    expect(x.tryRandomize()).toBe(true);
  });

  it("is named in the error", () => {
    const x = item({ a: u(8) }, { sloppy: (t) => t.a > 1 });
    expect(() => x.randomize()).toThrow("Constraint sloppy of Item is wrong");
  });

  it("may use || on plain values", () => {
    expect(new Item().tryRandomize((t, self) => t.a.eq(self.missing || 4))).toBe(true);
  });
});

describe("a wrong declaration", () => {
  it.each([
    [() => uint(0), "width must be a whole number"],
    [() => uint(8, { compair: false }), 'Did you mean "compare"?'],
    [() => uint(8, { radix: "hex" }), 'Did you mean "HEX"?'],
    [() => uint(64, { as: "number" }), "cannot hold 64 bits"],
    [() => oneOf("A", 1), "all strings or all whole numbers"],
    [() => oneOf(["A", "B"]), "oneOf(...values)"],
    [() => rand(string()), "cannot be random"],
    [() => randc(array(uint(1))), "randc() takes an integer"],
    [() => array(rand(uint(1))), "Write rand(array(...))"],
    [() => object(undefined), "object(() => TheClass)"],
    [() => item({ a: uint }), "Item.a must be a field type"],
    [() => defineRandom(itemClass({}), {}), "defined twice"],
    [() => defineRandom(class {}, { constraint: {} }), 'Did you mean "constraints"?'],
  ])("is refused at once: %s", (declare, advice) => {
    expect(declare).toThrow(advice);
  });
});
