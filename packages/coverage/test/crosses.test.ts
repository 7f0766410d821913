import {
  binsOf,
  covergroup,
  each,
  otherwise,
  serializeCoverage,
  snapshotCoverage,
  transition,
} from "@ovm-ts/coverage";
import type { Coverpoint, CrossOptions } from "@ovm-ts/coverage";
import { range } from "@ovm-ts/kernel";
import { describe, expect, it } from "vitest";
import { hitsOf, loggedSimulation, type Pair } from "./support.ts";

type Choose = (a: Coverpoint<number>, b: Coverpoint<number>) => CrossOptions<Pair>;

/** Crosses `low` (0 to 5) and `high` (5 to 9), which overlap, with `n[0]` and `n[1]`. */
function sampleCross(choose: Choose, samples: readonly Pair[] = []) {
  const { simulation, log } = loggedSimulation();
  const cov = covergroup<Pair>("group", (g) => {
    const a = g.point("a", ([n]) => n, {
      bins: { low: range(0, 5), high: range(5, 9), rest: otherwise },
      ignore: 20,
    });
    const b = g.point("b", ([, n]) => n, { bins: { n: each(0, 1) } });
    g.cross("x", a, b, choose(a, b));
  }).create("one", { simulation });
  for (const sample of samples) cov.sample(sample);
  const cross = cov.figures().crosses[0]!;
  return { cross, hits: hitsOf(cross.bins), log };
}

function selectedBy(
  select: (...points: Parameters<Choose>) => CrossOptions<Pair>["ignore"],
): string[] {
  const left = sampleCross((a, b) => ({ ignore: select(a, b) })).hits;
  return Object.keys(sampleCross(() => ({})).hits).filter((name) => !(name in left));
}

describe("a cross", () => {
  it("hits every combination of the counted bins that a sample hit (COV-12, COV-5)", () => {
    expect(
      sampleCross(
        () => ({}),
        [
          [5, 1],
          [0, 1],
        ],
      ).hits,
    ).toEqual({
      "<low,n[0]>": 0,
      "<low,n[1]>": 2,
      "<high,n[0]>": 0,
      "<high,n[1]>": 1,
    });
  });

  it("hits nothing if a point hit no counted bin (COV-12, COV-5)", () => {
    expect(
      sampleCross(
        () => ({}),
        [
          [15, 1],
          [20, 0],
          [1, 7],
        ],
      ).cross.coveredBins,
    ).toBe(0);
  });

  it("takes three points, overlapping bins on each, and transitions (COV-12)", () => {
    const cov = covergroup<number>("three", (g) => {
      const bins = { x: [1, 2], y: 2, z: 3 };
      const step = g.point("step", (n) => n, {
        bins: { up: transition(1, 2), down: transition(2, 1) },
      });
      g.cross(
        "all",
        g.point("a", (n) => n, { bins }),
        step,
        g.point("b", (n) => n, { bins }),
      );
    }).create();
    for (const n of [1, 2]) cov.sample(n);
    const covered = [...cov.figures().crosses[0]!.bins].filter((bin) => bin.covered);
    expect(covered.map((bin) => bin.name)).toEqual([
      "<x,up,x>",
      "<x,up,y>",
      "<y,up,x>",
      "<y,up,y>",
    ]);
  });

  it("stores only the hits of a million combinations, and finds its holes lazily (COV-12)", () => {
    const bins = { n: each(range(0, 999)) };
    const cov = covergroup<Pair>("big", (g) => {
      g.cross(
        "x",
        g.point("a", ([n]) => n, { bins }),
        g.point("b", ([, n]) => n, { bins }),
      );
    }).create();
    for (let n = 0; n < 1000; n++) cov.sample([n, n]);
    expect(cov.figures().crosses[0]).toMatchObject({ countedBins: 1_000_000, coveredBins: 1000 });
    expect(cov.holes(1)).toMatchObject([{ item: "x", bin: "<n[0],n[1]>" }]);
    expect(serializeCoverage(snapshotCoverage([cov])).length).toBeLessThan(200_000);

    for (let n = 0; n < 100_000; n++) cov.sample([Math.floor(n / 1000), n % 1000]);
    const cross = cov.figures().crosses[0]!;
    expect([cross.coveredBins, cross.binAt([7, 7])!.hits, cross.binAt([999, 999])!.hits]).toEqual([
      100_900, 2, 1,
    ]);
  });

  it("is refused at once when it is too large", () => {
    const declare = () =>
      covergroup<number>("huge", (g) => {
        const point = (name: string) => g.point(name, (n) => n, { width: 8, autoBinMax: 256 });
        g.cross("x", point("a"), point("b"), point("c"));
      });
    expect(declare).toThrow(/256 x 256 x 256 = 16777216 combinations, and the limit is 4194304/);
  });
});

describe("selection", () => {
  it("goes by point, bin, array or shared values (COV-13)", () => {
    expect(selectedBy((a) => binsOf(a))).toHaveLength(4);
    expect(selectedBy((a) => binsOf(a, "high"))).toEqual(["<high,n[0]>", "<high,n[1]>"]);
    expect(selectedBy((_, b) => binsOf(b, "n"))).toHaveLength(4);
    expect(selectedBy((_, b) => binsOf(b, "n[1]"))).toEqual(["<low,n[1]>", "<high,n[1]>"]);
    expect(selectedBy((a) => binsOf(a).intersect(range(8, 30)))).toEqual([
      "<high,n[0]>",
      "<high,n[1]>",
    ]);
    expect(selectedBy((a) => binsOf(a, "low").intersect(5))).toEqual(["<low,n[0]>", "<low,n[1]>"]);
  });

  it("combines with not, and, or (COV-13)", () => {
    expect(selectedBy((a, b) => binsOf(a, "low").not().and(binsOf(b, "n[0]")))).toEqual([
      "<high,n[0]>",
    ]);
    expect(selectedBy((a, b) => binsOf(a, "low").or(binsOf(b, "n[0]")).not())).toEqual([
      "<high,n[1]>",
    ]);
  });

  it("replaces what a named bin selects with one bin, hit once in a sample (COV-13)", () => {
    const { hits, cross } = sampleCross(
      (_, b) => ({ bins: { ones: binsOf(b, "n[1]") } }),
      [[5, 1]],
    );
    expect(hits).toEqual({ ones: 1, "<low,n[0]>": 0, "<high,n[0]>": 0 });
    expect(cross.axes).toEqual([
      { point: "a", bins: ["low", "high"] },
      { point: "b", bins: ["n[0]", "n[1]"] },
    ]);
    expect([cross.binAt([1, 1])!.name, cross.binAt([1, 0])!.name]).toEqual(["ones", "<high,n[0]>"]);
  });

  it("takes ignored and illegal combinations out of named bins too (COV-13, COV-7)", () => {
    const { hits, cross, log } = sampleCross(
      (a, b) => ({
        bins: { ones: binsOf(b, "n[1]"), highs: binsOf(a, "high") },
        ignore: binsOf(a, "high"),
        illegal: { bad: binsOf(a, "high").and(binsOf(b, "n[0]")) },
      }),
      [
        [9, 1],
        [9, 0],
        [0, 0],
      ],
    );
    expect(hits).toEqual({ ones: 0, ignored: 1, bad: 1, "<low,n[0]>": 1 });
    expect(cross).toMatchObject({ coverage: 50, illegalHits: 1 });
    expect(log).toEqual([expect.stringMatching(/OVM_ERROR.*"bad" of group.x.*<high,n\[0\]>/)]);
  });

  it("skips a named bin while its guard is false (COV-11)", () => {
    const choose: Choose = (a) => ({
      bins: { even: { select: binsOf(a), iff: ([n]) => n % 2 === 0 } },
    });
    expect(
      sampleCross(choose, [
        [1, 0],
        [2, 0],
      ]).hits,
    ).toEqual({ even: 1 });
  });
});
