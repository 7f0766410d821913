import { RandomStream, range } from "@ovm-ts/kernel";
import {
  bool,
  ConstraintError,
  int,
  oneOf,
  rand,
  RandomizeError,
  soft,
  uint,
  when,
} from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { item, itemClass } from "./support.ts";

const CALLS = 1500;
const two = (field) => ({ a: rand(field), b: rand(field) });
const three = (field) => ({ ...two(field), c: rand(field) });
const kinds = { kind: rand(oneOf("READ", "WRITE", "NOP")), size: rand(oneOf(1, 2, 4, 8)) };

const compiled = {
  "no constraints": [{ ...kinds, on: rand(bool()), a: rand(uint(32)), b: rand(int(32)) }, () => []],
  "wide fields": [two(uint(70)), (t) => t.a.lt(t.b)],
  "small bigints": [two(uint(40)), (t) => [t.a.lt(5), t.b.eq(7)]],
  "an order": [two(uint(32)), (t) => t.a.le(t.b)],
  "signed arithmetic": [three(int(8)), (t) => t.a.add(t.b).sub(3).gt(t.c.mul(-2))],
  logic: [
    three(uint(3)),
    (t) =>
      t.a
        .eq(t.b)
        .or(t.b.lt(t.c).and(t.a.ne(t.c)))
        .or(t.c.gt(5)),
  ],
  "a condition": [three(uint(4)), (t) => when(t.a.gt(7), t.b.lt(t.c), t.b.ge(t.c))],
  "steps and gaps": [two(uint(16)), (t) => [t.a.mod(4).eq(0), t.b.inside(3, range(10, 20))]],
  weights: [kinds, (t) => t.kind.dist(["READ", 4], ["WRITE", 1], ["NOP", 0])],
  "weighted ranges": [two(uint(8)), (t) => t.a.dist([0, 5], [range(1, 200), 3, "shared"])],
  "a name that is not code": [{ 'a"]=0;//': rand(uint(8)) }, () => []],
};
const others = {
  "a rare guess": [two(uint(8)), (t) => t.a.xor(t.b).lt(3)],
  "an equation": [three(uint(8)), (t) => t.a.add(t.b).eq(t.c)],
  "weights that others depend on": [two(uint(4)), (t) => [t.a.dist([1, 1], [9, 3]), t.b.lt(t.a)]],
  "a soft constraint": [two(uint(8)), (t) => [soft(t.a.lt(9)), t.a.ne(t.b)]],
};

/** Whether the next call's values are assigned by generated code. */
function isCompiled(object, field) {
  let stack = "";
  Object.defineProperty(object, field, { set: () => (stack = new Error().stack), get: () => 0 });
  object.randomize();
  return stack.split("\n")[2].includes("eval at");
}

describe("a class that has been randomized many times", () => {
  it.each(Object.entries({ ...compiled, ...others }))(
    "draws just what the solver would, with %s",
    (name, [fields, rule]) => {
      const plain = item(fields, { rule });
      const random = new RandomStream(1);
      let solved;
      for (let call = 0; call < CALLS; call++) {
        plain.randomize();
        // A new class, on the same stream, has had too few calls for a shortcut.
        if (call % 100 === 0) solved = Object.assign(item(fields, { rule }), { random });
        solved.randomize();
        expect({ ...plain }).toEqual({ ...solved });
      }
      expect(plain.random.save()).toEqual(random.save());
      expect(isCompiled(plain, Object.keys(fields)[0])).toBe(name in compiled);
    },
  );

  function warmClass() {
    const type = itemClass(two(uint(8)), { small: (t) => t.a.lt(4) });
    const object = new type();
    for (let call = 0; call < CALLS; call++) object.randomize();
    return type;
  }

  function largest(object, ...args) {
    const values = Array.from({ length: 50 }, () => (object.randomize(...args), object.a));
    return Math.max(...values);
  }

  it("still obeys modes, inline constraints and lists of fields", () => {
    const type = warmClass();
    const [free, held] = [new type(), new type()];
    free.constraintMode("small", false);
    held.randMode("a", false);
    expect(largest(free)).toBeGreaterThan(200);
    expect([largest(held), largest(new type(), ["b"])]).toEqual([0, 0]);
    expect([largest(new type()), largest(new type(), (t) => t.a.lt(2))]).toEqual([3, 1]);
  });

  it("sees a change of state, or of a variable that a constraint reads, at once", () => {
    let least = 0;
    const object = item(
      { a: rand(uint(8)), most: uint(8) },
      { r: (t) => [t.a.le(t.most), t.a.ge(least)] },
    );
    for (const bounds of [
      [0, 3],
      [0, 9],
      [7, 9],
      [0, 3],
    ]) {
      [least, object.most] = bounds;
      const values = Array.from({ length: 2 * CALLS }, () => (object.randomize(), object.a));
      expect([Math.min(...values), Math.max(...values)]).toEqual(bounds);
    }
    expect(isCompiled(object, "a")).toBe(true);
  });

  it("still fails when a change of state leaves no solution (RND-21)", () => {
    const object = item({ a: rand(uint(8)), most: uint(8) }, { r: (t) => t.a.lt(t.most) });
    object.most = 5;
    for (let call = 0; call < CALLS; call++) object.randomize();
    object.most = 0;
    expect(Array.from({ length: CALLS }, () => object.tryRandomize())).not.toContain(true);
  });

  it("still fails every time when a condition on state alone is false, or divides by zero", () => {
    const fields = { a: rand(uint(8)), n: uint(8) };
    const barred = item(fields, { r: (t) => t.n.gt(0) });
    const dividing = item(fields, { r: (t) => t.a.mod(t.n).eq(0) });
    for (let call = 0; call < CALLS / 3; call++) {
      expect(() => barred.randomize()).toThrow(RandomizeError);
      expect(() => dividing.randomize()).toThrow();
    }
  });

  it("still runs its hooks, and sees a mode that one of them sets", () => {
    const object = new (warmClass())();
    const seen = [];
    object.preRandomize = () => void (seen.length === 1 && object.randMode("a", false));
    object.postRandomize = () => void seen.push(object.a);
    largest(object);
    expect([seen.length, new Set(seen).size]).toEqual([50, 1]);
  });

  it("still cannot be randomized from inside a constraint", () => {
    const inner = new (warmClass())();
    const outer = item(two(uint(8)));
    expect(() => outer.randomize(() => (inner.randomize(), []))).toThrow(ConstraintError);
  });
});
