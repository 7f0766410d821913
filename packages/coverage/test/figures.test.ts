import {
  covergroup,
  coverageFigures,
  each,
  formatCoverageSummary,
  formatPercent,
  mergeCoverage,
} from "@ovm-ts/coverage";
import {
  snapshotCoverage,
  totalCoverage,
  type Covergroup,
  type CovergroupOptions,
} from "@ovm-ts/coverage";
import { Simulation } from "@ovm-ts/kernel";
import { describe, expect, it } from "vitest";
import { PAIR_SAMPLES, pairs, runOf, twoBits, type Pair } from "./support.ts";

function sampled<T>(type: Covergroup<T>, samples: readonly T[], options = {}) {
  const instance = type.create(undefined, options);
  for (const sample of samples) instance.sample(sample);
  return instance;
}

describe("options", () => {
  it("pass a group's atLeast and autoBinMax to its items, but not its weight or goal (COV-14)", () => {
    const type = covergroup<number>(
      "g",
      { atLeast: 2, autoBinMax: 2, weight: 5, goal: 80 },
      (g) => {
        const own = g.point("own", (n) => n, { width: 4, atLeast: 1, autoBinMax: 4 });
        g.cross(
          "x",
          g.point("inherits", (n) => n, { width: 4 }),
          own,
        );
      },
    );
    const { points, crosses } = sampled(type, [0]).figures();
    expect([...points, ...crosses]).toMatchObject([
      { atLeast: 1, countedBins: 4, coveredBins: 1, weight: 1, goal: 100 },
      { atLeast: 2, countedBins: 2, coveredBins: 0, weight: 1, goal: 100 },
      { atLeast: 2, countedBins: 8, coveredBins: 0, weight: 1, goal: 100 },
    ]);
  });

  it("leave an item of weight 0 out of the mean, while its cross still counts (COV-14)", () => {
    const type = covergroup<Pair>("g", (g) => {
      const a = g.point("a", ([n]) => n, { width: 1, weight: 0 });
      g.cross(
        "x",
        a,
        g.point("b", ([, n]) => n, { width: 1 }),
      );
    });
    const cov = sampled(type, [
      [0, 0],
      [0, 1],
    ]);
    expect(cov.coverage()).toBe(75);
    expect(cov.holes().map((hole) => hole.item)).toEqual(["x", "x"]);
  });

  it("report against a goal without rescaling (COV-14)", () => {
    expect(formatCoverageSummary(runOf(twoBits({ goal: 50 }), { i: [0, 1] }))).toMatch(
      /50\.00%.*goal 50% met/,
    );
    expect(formatCoverageSummary(runOf(twoBits({ goal: 50 }), { i: [0] }))).toMatch(
      /25\.00%.*goal 50% not met/,
    );
  });
});

describe("the formula", () => {
  it.each([
    ["defaults", pairs(), [3 / 4, 1, 2 / 9], 71 / 108],
    ["cross weight 2", pairs({}, 2), [3 / 4, 1, 2 / 9], 79 / 144],
    ["atLeast 2", pairs({ atLeast: 2 }), [1 / 4, 1 / 3, 1 / 9], 25 / 108],
  ])("gives the weighted mean of the items, with %s (COV-15)", (_, type, items, group) => {
    const cov = sampled(type, PAIR_SAMPLES);
    ["a", "b", "aXb"].forEach((item, i) =>
      expect(cov.coverage(item)).toBeCloseTo(100 * items[i]!, 10),
    );
    expect(cov.coverage()).toBeCloseTo(100 * group, 10);
    expect(cov.figures().coverage).toBe(cov.coverage());
    expect(coverageFigures(snapshotCoverage([cov])).coverage).toBe(cov.coverage());
  });

  const nothing = (options: CovergroupOptions) =>
    covergroup<number>("nothing", options, (g) =>
      g.point("p", (n) => n, { width: 1, ignore: [0, 1] }),
    );

  it("leaves out items without counted bins (COV-15)", () => {
    const type = covergroup<number>("g", (g) => {
      const none = g.point("none", (n) => n, { width: 1, ignore: [0, 1] });
      g.cross(
        "x",
        none,
        g.point("some", (n) => n, { width: 1 }),
      );
    });
    expect(sampled(type, [0]).coverage()).toBe(50);
  });

  it("gives an empty group 0, or 100 at weight 0, and leaves it out of the total (COV-15)", () => {
    expect(sampled(nothing({}), [0]).coverage()).toBe(0);
    expect(sampled(nothing({ weight: 0 }), [0]).coverage()).toBe(100);
    const both = mergeCoverage([runOf(nothing({}), { i: [0] }), runOf(twoBits(), { i: [0] })]);
    expect(coverageFigures(both)).toMatchObject({
      coverage: 25,
      types: [{ coverage: 0 }, { coverage: 25 }],
    });
  });

  it("totals the groups by weight, and gives 100 if there are none (COV-15)", () => {
    const simulation = new Simulation();
    expect(totalCoverage(simulation)).toBe(100);
    sampled(twoBits({ weight: 3 }), [0], { simulation });
    sampled(
      covergroup<boolean>("flag", (g) => g.point("p", (on) => on)),
      [true, false],
      { simulation },
    );
    expect(totalCoverage(simulation)).toBe((3 * 25 + 100) / 4);
  });

  it("is never shown rounded to all or nothing", () => {
    expect([0, 0.0001, 65.7407, 99.9999, 100].map(formatPercent)).toEqual([
      "0.00%",
      "0.01%",
      "65.74%",
      "99.99%",
      "100.00%",
    ]);
  });
});

describe("type coverage", () => {
  it.each([
    [false, 37.5, 5],
    [true, 75, 1],
  ])("with mergeInstances %s is %d (COV-16)", (mergeInstances, expected, holes) => {
    const type = twoBits({ mergeInstances });
    expect([sampled(type, [0]).coverage(), sampled(type, [1, 2]).coverage()]).toEqual([25, 50]);
    expect([type.coverage(), type.coverage("p")]).toEqual([expected, expected]);
    expect([type.holes().length, type.figures().holeCount]).toEqual([holes, holes]);
  });

  it("weighs the instances (COV-16)", () => {
    const type = twoBits();
    sampled(type, [0], { weight: 3 });
    sampled(type, [1, 2]);
    sampled(type, [], { weight: 0 });
    expect(type.coverage()).toBe((3 * 25 + 50) / 4);
  });

  it("merges against the largest atLeast (COV-16)", () => {
    const type = twoBits({ mergeInstances: true });
    expect(sampled(type, [0, 1]).coverage()).toBe(50);
    expect(sampled(type, [1, 2], { atLeast: 2 }).coverage()).toBe(0);
    expect(type.coverage()).toBe(25);
  });

  it("merges instances with different bins on the union of their names (COV-16)", () => {
    const window = (...values: number[]) =>
      covergroup<number>("window", { mergeInstances: true }, (g) =>
        g.point("p", (n) => n, { bins: { at: each(values) } }),
      );
    const simulation = new Simulation();
    sampled(window(1, 2), [2], { simulation });
    sampled(window(2, 3, 4), [2, 4], { simulation });
    const { coverage, differences, holes } = coverageFigures(snapshotCoverage(simulation));
    expect([coverage, differences]).toEqual([50, []]);
    expect(Array.from(holes, (hole) => hole.bin)).toEqual(["at[1]", "at[3]"]);
  });

  it("is 0 before there is an instance (COV-16)", () => {
    expect([twoBits().coverage(), twoBits({ mergeInstances: true }).coverage()]).toEqual([0, 0]);
  });
});
