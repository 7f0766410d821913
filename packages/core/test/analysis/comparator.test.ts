import { AlgorithmicComparator, InOrderComparator, OvmObject } from "@ovm-ts/core";
import { runTest, Subscriber, Test } from "@ovm-ts/core";
import { Logic, type Task } from "@ovm-ts/kernel";
import { AnalysisPort } from "@ovm-ts/tlm";
import { describe, expect, it } from "vitest";
import { Header, set } from "../objects/packets.ts";

class Collector<T> extends Subscriber<T> {
  readonly items: T[] = [];

  write(item: T): void {
    this.items.push(item);
  }
}

type Script<B, A> = (comparator: AlgorithmicComparator<B, A>) => void;

function score<B, A = B>(
  script: Script<B, A>,
  type: new (
    name: string,
    parent: Test,
  ) => AlgorithmicComparator<B, A> = InOrderComparator as never,
) {
  const log: string[] = [];
  let test!: Scoring;
  class Scoring extends Test {
    readonly comparator = new type("comparator", this);
    readonly pairs = new Collector<[A, A]>("pairs", this);

    override connect(): void {
      this.comparator.pairAp.connect(this.pairs.analysisExport);
      test = this as Scoring;
    }

    override *run(): Task {
      this.raiseObjection();
      script(this.comparator);
      this.dropObjection();
    }
  }
  const { passed, ids } = runTest(Scoring, { output: (line) => log.push(line) });
  const { matches, mismatches } = test.comparator;
  return { passed, ids, matches, mismatches, pairs: test.pairs.items, log: log.join("\n") };
}

const scorePair = (before: unknown, after: unknown) =>
  score(({ beforeExport, afterExport }) => (beforeExport.write(before), afterExport.write(after)));

describe("Subscriber", () => {
  it("gets the very item at once, in full-name order, through its analysis export (TLM-4)", () => {
    const calls: [string, object][] = [];
    class Listener extends Subscriber<object> {
      write(item: object): void {
        calls.push([this.name, item]);
      }
    }
    const item = {};
    class Broadcast extends Test {
      readonly ap = new AnalysisPort<object>("ap", this);
      readonly listeners = ["b", "a"].map((name) => new Listener(name, this));

      override connect(): void {
        for (const listener of this.listeners) this.ap.connect(listener.analysisExport);
      }

      override *run(): Task {
        this.raiseObjection();
        this.ap.write(item);
        expect(calls.map(([name, got]) => name + (got === item))).toEqual(["atrue", "btrue"]);
        this.dropObjection();
      }
    }
    expect(runTest(Broadcast, { output: () => {} }).passed).toBe(true);
    expect(calls).toHaveLength(2);
  });
});

describe("InOrderComparator", () => {
  it("buffers either side, pairs in order and reports each match (TLM-8)", () => {
    const result = score<number>(({ beforeExport, afterExport }) => {
      for (const item of [1, 2]) beforeExport.write(item);
      for (const item of [1, 2, 3, 4]) afterExport.write(item);
      for (const item of [3, 4]) beforeExport.write(item);
    });
    expect(result).toMatchObject({ passed: true, matches: 4, mismatches: 0 });
    expect(result.log.match(/OVM_INFO .*\[Comparator Match\]/g)).toHaveLength(4);
  });

  it("fails the test on a mismatch, saying what differs, and publishes (after, before) (TLM-8)", () => {
    const [before, after] = [new Header("h"), set(new Header("h"), { len: 2 })];
    const result = scorePair(before, after);
    expect(result).toMatchObject({ passed: false, matches: 0, mismatches: 1 });
    expect(result.pairs).toEqual([[after, before]]);
    expect(result.log).toContain("Miscompare for h.len: lhs = 'h1 : rhs = 'h2");
    expect(result.log).toMatch(
      /OVM_ERROR.*\[Comparator Mismatch\] Pair 1 differs: expected .*'h1 }, but got .*'h2 }/,
    );
  });

  const values: [() => unknown, ...others: unknown[]][] = [
    [() => 1, 2, "1", undefined],
    [() => new Header(), null, { len: 1 }],
    [() => Logic.from("1x", 2), Logic.from("1z", 2)],
    [() => [1, [2]], [1, [3]], [1], [1, [2], 3]],
    [() => Uint8Array.of(1), Uint8Array.of(2)],
    [() => ({ sum: 1n, carry: undefined }), { sum: 2n, carry: undefined }, { sum: 1n, other: 1 }],
  ];
  it.each(values)("compares values by content: %s (TLM-8)", (make, ...others) => {
    expect(scorePair(make(), make()).passed).toBe(true);
    for (const other of others) {
      expect([scorePair(make(), other).passed, scorePair(other, make()).passed]).toEqual([
        false,
        false,
      ]);
    }
  });

  it("never takes two objects whose state it cannot see for a match (TLM-8)", () => {
    expect(scorePair(new Map([[1, 1]]), new Map([[1, 2]])).passed).toBe(false);
    class Undeclared extends OvmObject {
      addr = 0;
    }
    const result = scorePair(new Undeclared(), set(new Undeclared(), { addr: 1 }));
    expect(result).toMatchObject({ passed: false, ids: { "Comparator Blind": 1 } });
  });

  it.each([
    ["beforeExport", "2 item(s) were expected and never came. The first is 7"],
    ["afterExport", "2 item(s) came unexpected. The first is 7"],
  ] as const)("fails in check when items are left at its %s (TLM-8)", (side, text) => {
    const result = score<number>((comparator) => [7, 8].forEach((n) => comparator[side].write(n)));
    expect(result).toMatchObject({ passed: false, ids: { "Comparator Unpaired": 1 } });
    expect(result.log).toContain(text);
  });

  it("forgets unpaired items on flush (TLM-8)", () => {
    const result = score<number>((comparator) => {
      comparator.beforeExport.write(1);
      comparator.flush();
      comparator.afterExport.write(2);
      comparator.beforeExport.write(2);
    });
    expect(result).toMatchObject({ passed: true, matches: 1 });
  });
});

describe("AlgorithmicComparator", () => {
  it("compares with the transform of each before item (TLM-8)", () => {
    class Lengths extends AlgorithmicComparator<string, number> {
      transform(before: string): number {
        return before.length;
      }
    }
    const result = score<string, number>(({ beforeExport, afterExport }) => {
      for (const text of ["abc", "de"]) beforeExport.write(text);
      for (const length of [3, 5]) afterExport.write(length);
    }, Lengths);
    expect(result).toMatchObject({ passed: false, matches: 1, mismatches: 1 });
    expect(result.pairs.join(" ")).toBe("3,3 5,2");
  });
});
