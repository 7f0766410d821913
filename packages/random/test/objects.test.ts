import { RandomStream, Simulation, delay, fork } from "@ovm-ts/kernel";
import {
  array,
  defineRandom,
  fieldsOf,
  object,
  oneOf,
  rand,
  Randomizable,
  range,
  soft,
  string,
  uint,
} from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { draws, expectDistribution, expectUniform, from, item, itemClass } from "./support.ts";

const u = (width: number) => rand(uint(width));

describe("state", () => {
  it("is read afresh on each call, declared, undeclared, captured or through self (RND-14)", () => {
    let captured = 0;
    const x = item(
      { a: u(8), b: u(8), c: u(8), d: u(8), declared: uint(8) },
      {
        all: (t, self) => [
          t.a.eq(t.declared),
          t.b.eq(t.config.undeclared),
          t.c.eq(captured),
          t.d.eq(Math.round(self.gain)),
        ],
      },
    );
    for (const value of [3, 200, 3]) {
      captured = value + 2;
      Object.assign(x, { declared: value, config: { undeclared: value + 1 }, gain: value + 2.9 });
      x.randomize();
      expect([x.declared, x.a, x.b, x.c, x.d]).toEqual([value, ...from(value, value + 3)]);
    }
  });

  it("fails the call when a constraint on state alone is false (RND-14)", () => {
    const x = item({ a: u(8), limit: uint(8) }, { c: (t) => t.limit.gt(0) });
    expect(x.tryRandomize()).toBe(false);
    x.limit = 1;
    expect(x.tryRandomize()).toBe(true);
  });
});

describe("modes", () => {
  const Pair = itemClass({ a: u(3), b: u(3), limit: uint(3) }, { inOrder: (t) => t.a.lt(t.b) });

  it("turn a field into state, still constrained, for one object until changed (RND-15)", () => {
    const [x, other] = [new Pair(), new Pair()];
    expect(x.randMode("a")).toBe(true);
    x.randMode("a", false);
    x.a = 5;
    expectUniform(x, ({ a, b }) => [a, b], ["5,6", "5,7"]);
    expect([x.randMode("a"), x.randMode("b"), other.randMode("a")]).toEqual([false, true, true]);
    x.a = 7;
    expect(x.tryRandomize()).toBe(false);
    x.randMode("a", true);
    expect(x.tryRandomize()).toBe(true);
  });

  it("remove a named block, for one object until changed (RND-15)", () => {
    const [x, other] = [new Pair(), new Pair()];
    expect(x.constraintMode("inOrder")).toBe(true);
    x.constraintMode("in_order", false);
    expect([x.constraintMode("inOrder"), other.constraintMode("inOrder")]).toEqual([false, true]);
    expect([x, other, x].map((pair) => pair.tryRandomize({ a: 7 }))).toEqual([true, false, true]);
    x.constraintMode("inOrder", true);
    expect(x.tryRandomize({ a: 7 })).toBe(false);
  });

  it("switch everything at once (RND-15)", () => {
    const x = new Pair();
    x.randMode(false);
    x.constraintMode(false);
    expect(draws(x, 2, ({ a, b }) => a + b)).toEqual([0, 0]);
    x.randMode(true);
    expect([x.randMode("b"), x.randMode("limit"), x.constraintMode("inOrder")]).toEqual([
      true,
      false,
      false,
    ]);
  });

  it("refuse unknown names and fields that are not random (RND-15)", () => {
    expect(() => new Pair().constraintMode("inOrdr", false)).toThrow('Did you mean "inOrder"?');
    expect(() => new Pair().randMode("limt")).toThrow('Did you mean "limit"?');
    expect(() => new Pair().randMode("limit", true)).toThrow("limit is not declared rand");
  });
});

describe("inheritance", () => {
  const Base = itemClass({ x: u(3) }, { low: (t) => t.x.lt(2), odd: (t) => t.x.slice(0).eq(1) });
  const subclass = (definition) =>
    class extends Base {
      static {
        defineRandom(this, definition);
      }
    };
  const read = ({ x }) => x;

  it("replaces a block of the same name, adds others, and leaves the base alone (RND-16)", () => {
    const Sub = subclass({ constraints: { low: (t) => t.x.gt(2), notFive: (t) => t.x.ne(5) } });
    expectUniform(new Sub(), read, [3, 7]);
    expectUniform(new (class extends Sub {})(), read, [3, 7]);
    expectUniform(new Base(), read, [1]);
  });

  it("removes a block with an empty one (RND-16)", () => {
    expectUniform(new (subclass({ constraints: { odd: () => [] } }))(), read, [0, 1]);
  });

  it("goes by a member's actual class (RND-16)", () => {
    const owner = item({ member: rand(object(Base)) });
    owner.member = new (subclass({ constraints: { low: (t) => t.x.gt(6) } }))();
    expectUniform(owner, ({ member }) => member.x, [7]);
  });

  it("adds inline constraints for one call (RND-16)", () => {
    const x = item({ x: u(8), kind: rand(oneOf("A", "B")), data: rand(array(uint(8))) });
    x.randomize({ x: range(7, 7), kind: "B", data: [1, 2] });
    expect([x.x, x.kind, x.data]).toEqual([7, "B", [1, 2]]);
    expect(new Set(draws(x, 20, read)).size).toBeGreaterThan(10);
    expect(new Base().tryRandomize({ x: 3 })).toBe(false);
  });

  it("lists fields base class first, with their options", () => {
    const Sub = subclass({ fields: { name: string({ compare: false }), x: uint(4) } });
    expect(fieldsOf(Sub)).toMatchObject([
      { name: "x", field: { kind: "integer", width: 4 } },
      { name: "name", field: { kind: "string", compare: false } },
    ]);
  });
});

describe("nested objects", () => {
  const Child = itemClass({ v: u(2) }, { c: (t) => t.v.ne(0) });
  const below = (t) => t.child.v.lt(t.lim);

  it("are solved as one problem, and never replaced (RND-17)", () => {
    const child = new Child();
    const x = Object.assign(item({ lim: u(2), child: rand(object(Child)) }, { below }), { child });
    expectUniform(x, ({ lim }) => [lim, child.v], ["2,1", "3,1", "3,2"]);
    expect(x.child).toBe(child);
  });

  it("are never created (RND-17)", () => {
    const x = item({ child: rand(object(Child)), all: rand(array(object(Child))) });
    const kept = (x.all = [new Child()])[0];
    x.randomize((t) => t.all.length.eq(2));
    expect([x.child, x.all[0] === kept, x.all[1]]).toEqual([null, true, null]);
    x.all = [kept];
    expect(() => x.randomize((t) => [t.all.length.eq(2), t.all.every((c) => c.v.eq(1))])).toThrow(
      "Randomization never creates objects",
    );
  });

  it("are state behind a handle that is not random or is switched off (RND-17)", () => {
    const plain = item({ lim: u(2), child: object(Child) }, { below });
    const off = item({ lim: u(2), child: rand(object(Child)) }, { below });
    off.randMode("child", false);
    for (const x of [plain, off]) {
      x.child = new Child();
      expectUniform(x, ({ lim, child }) => [lim, child.v], ["1,0", "2,0", "3,0"]);
    }
  });

  it("count once when shared or in a cycle (RND-17)", () => {
    const Link = itemClass(
      { v: u(2), next: rand(object(() => Link)) },
      { c: (t) => t.v.ne(t.next.v) },
    );
    const [a, b] = [new Link(), new Link()];
    [a.next, b.next] = [b, a];
    expect(new Set(draws(a, 300, () => `${a.v}${b.v}`)).size).toBe(12);
    a.next = a;
    expect(a.tryRandomize()).toBe(false);
  });

  it("reach through arrays of objects at any depth (RND-17)", () => {
    const Leaf = itemClass({ data: rand(array(uint(8))) });
    const Branch = itemClass({ leaves: rand(array(object(Leaf))) });
    const tree = item(
      { branches: rand(array(object(Branch))) },
      {
        c: (t) =>
          t.branches.every((branch, i) =>
            branch.leaves.every((leaf, j) => [
              leaf.data.length.eq(j.add(1)),
              leaf.data.every((e) => e.eq(i)),
            ]),
          ),
      },
    );
    tree.branches = [1, 2].map((n) =>
      Object.assign(new Branch(), { leaves: from(1, n).map(() => new Leaf()) }),
    );
    tree.randomize();
    expect(tree.branches.map(({ leaves }) => leaves.map(({ data }) => data))).toEqual([
      [[0]],
      [[1], [1, 1]],
    ]);
  });
});

describe("subsets and checks", () => {
  const Triple = itemClass(
    { a: u(3), b: u(3), plain: uint(3) },
    {
      c: (t) => [t.a.add(t.b).add(t.plain).eq(9), soft(t.b.eq(0))],
    },
  );

  it("randomizes exactly the named fields, even those not random or switched off (RND-18)", () => {
    const x = Object.assign(new Triple(), { b: 7 });
    x.randMode("a", false);
    const outcomes = from(1, 600).map(() => (x.randomize(["a", "plain"]), [x.a, x.b, x.plain]));
    expectDistribution(outcomes, { "0,7,2": 1, "1,7,1": 1, "2,7,0": 1 });
    expect(x.tryRandomize(["plain"], (t) => t.plain.gt(2))).toBe(false);
    expect(x.randMode("a")).toBe(false);
  });

  it("checks the current values against the active hard constraints, assigning nothing (RND-19)", () => {
    const x = Object.assign(new Triple(), { a: 4, b: 5 });
    expect([x.checkConstraints(), x.checkConstraints({ a: 3 })]).toEqual([true, false]);
    x.a = 3;
    expect([x.checkConstraints(), x.a, x.b]).toEqual([false, 3, 5]);
    const owner = Object.assign(item({ x: rand(object(Triple)) }), { x });
    expect(owner.checkConstraints()).toBe(false);
    x.constraintMode("c", false);
    expect(owner.checkConstraints()).toBe(true);
  });
});

describe("hooks", () => {
  function family() {
    const log: string[] = [];
    class Member extends itemClass(
      { v: u(8), floor: uint(8), a: rand(object(() => Member)), b: rand(object(() => Member)) },
      { c: (t) => t.v.eq(t.floor) },
    ) {
      name = "";
      preRandomize() {
        log.push(`pre ${this.name}`);
        this.floor++;
      }
      postRandomize() {
        log.push(`post ${this.name} ${this.v}`);
      }
    }
    const [top, a, b] = ["top", "a", "b"].map((name) => Object.assign(new Member(), { name }));
    Object.assign(top, { a, b }).randMode("b", false);
    return { top, log };
  }

  it("run on the object and then its active members, around the solving (RND-20)", () => {
    const { top, log } = family();
    top.randomize();
    expect(log).toEqual(["pre top", "pre a", "post top 1", "post a 1"]);
  });

  it("run afterwards only on success (RND-20)", () => {
    const { top, log } = family();
    expect(top.tryRandomize({ v: 9 })).toBe(false);
    expect(log).toEqual(["pre top", "pre a"]);
  });

  it("may not wait (RND-20)", () => {
    const waits = Object.assign(item({}), { *preRandomize() {} });
    expect(() => waits.randomize()).toThrow("preRandomize() cannot wait");
    const awaits = Object.assign(item({}), { async postRandomize() {} });
    expect(() => awaits.randomize()).toThrow("postRandomize() cannot wait");
  });
});

describe("stability", () => {
  class Word extends Randomizable {
    value = 0;
    static {
      defineRandom(this, { fields: { value: rand(uint(32)) } });
    }
  }
  const three = (word: Word) => draws(word, 3, ({ value }) => value);

  function firstWordsOf(seed: number, busy: boolean): number[] {
    const sim = new Simulation({ seed });
    let drawn: number[] = [];
    sim.spawn(function* () {
      const word = new Word();
      if (busy) {
        three(new Word());
        fork(function* () {
          three(new Word());
        });
      }
      yield* delay(1);
      drawn = three(word);
    });
    sim.run();
    return drawn;
  }

  it("seeds each object from its creator, undisturbed by later objects and processes (RND-22)", () => {
    expect(firstWordsOf(1, true)).toEqual(firstWordsOf(1, false));
    expect(firstWordsOf(2, false)).not.toEqual(firstWordsOf(1, false));
  });

  it("can be seeded, saved, restored and given another stream (RND-22)", () => {
    const word = new Word().seed(7);
    const saved = word.random.save();
    const first = three(word);
    word.random.restore(saved);
    expect(three(word)).toEqual(first);
    word.random = new RandomStream(7);
    expect(three(word)).toEqual(first);
  });

  it("asks for a seed outside a simulation (RND-22)", () => {
    expect(() => new Word().randomize()).toThrow("Call seed(n) on it first");
  });

  it("draws the same whatever other calls have left in the cache (RND-22)", () => {
    const make = () =>
      itemClass(
        { a: u(32), b: u(32), gap: uint(32) },
        {
          c: (t) => [t.a.xor(t.b).lt(t.gap), t.a.sub(t.b).ge(3)],
        },
      );
    const run = (Class, gap) => draws(Object.assign(new Class(), { gap }), 5, ({ a, b }) => [a, b]);
    const Used = make();
    for (const gap of [9, 70000, 12, 500]) expect(run(Used, gap)).toEqual(run(make(), gap));
  });
});

describe("a constraint function", () => {
  let limit = 0;
  let choices = [0];
  it.each([
    ["a captured variable", (t) => t.x.eq(limit)],
    ["a spread variable", (t) => t.x.inside(...choices)],
    ["a template", (t) => t.x.eq(+`${limit}`)],
    ["a field that is not random", (t) => t.x.eq(t.state)],
    ["its object", (t, self) => t.x.eq(self.state)],
    ["a default argument", (t, _self, bound = limit) => t.x.eq(bound)],
  ])("that reads %s sees its present value at every call (RND-14)", (_, follows) => {
    class Follower extends Randomizable {
      x = 0;
      state = 0;
      static {
        defineRandom(this, { fields: { x: rand(uint(8)) }, constraints: { follows } });
      }
    }
    const follower = new Follower().seed(1);
    for (const value of [3, 200, 7]) {
      follower.state = limit = value;
      choices = [value];
      follower.randomize();
      expect(follower.x).toBe(value);
    }
  });

  it("that reads nothing still gives way to modes and inline constraints (RND-15, RND-16)", () => {
    class Fixed extends Randomizable {
      x = 0;
      static {
        defineRandom(this, {
          fields: { x: rand(uint(8)) },
          constraints: { low: (t) => t.x.lt(2) },
        });
      }
    }
    const [fixed, freed] = [new Fixed().seed(1), new Fixed().seed(1)];
    freed.constraintMode("low", false);
    const draws = Array.from({ length: 20 }, () => {
      for (const each of [fixed, freed]) each.randomize();
      expect(new Fixed().seed(1).tryRandomize({ x: 9 })).toBe(false);
      return [fixed.x, freed.x];
    });
    expect([0, 1].map((side) => draws.every((pair) => pair[side] < 2))).toEqual([true, false]);
  });
});
