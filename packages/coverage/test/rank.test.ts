import {
  covergroup,
  coverageFigures,
  CoverageRanker,
  formatRanking,
  mergeCoverage,
} from "@ovm-ts/coverage";
import type { CoverageDatabase, Covergroup } from "@ovm-ts/coverage";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assertion, pairs, runOf, twoBits } from "./support.ts";

function rank(runs: readonly CoverageDatabase[]) {
  const ranker = new CoverageRanker<CoverageDatabase>();
  for (const run of runs) ranker.add(run, run);
  const ranking = ranker.rank();
  return { ...ranking, seeds: ranking.picks.map((pick) => pick.runs[0]!.seed) };
}

const runsOf = (type: Covergroup<number>, ...lists: number[][]) =>
  lists.map((bus, seed) => runOf(type, { bus }, { seed }));

describe("ranking", () => {
  it("puts the most useful run first, drops those that add nothing, and says what each adds", () => {
    const ranking = rank(runsOf(twoBits(), [0], [3], [0, 1, 2], [1]));
    expect(formatRanking(ranking).split("\n")).toEqual([
      "Kept 2 of 4 runs, with the same coverage: 100.00%",
      "#  Test   Seed    Total     Gain  Adds",
      "1  smoke     2   75.00%  +75.00%  3 bins (twoBits[bus].p.auto[0], ...)",
      "2  smoke     1  100.00%  +25.00%  1 bin (twoBits[bus].p.auto[3])",
    ]);
  });

  it("keeps enough runs to meet atLeast, and none for a bin that falls short anyway", () => {
    const { picks, seeds } = rank(runsOf(twoBits({ atLeast: 3 }), [0], [0, 0], [0], [1, 1]));
    expect(seeds).toEqual([1, 0]);
    expect(picks).toMatchObject([
      { newBins: 0, advancedBins: 1, gain: 0 },
      { newBins: 1, advancedBins: 0, gain: 25 },
    ]);
  });

  it("drops a first choice that the later ones make needless", () => {
    const type = covergroup<number>("g", (g) => g.point("p", (n) => n, { width: 3 }));
    expect(rank(runsOf(type, [0, 1, 2, 3], [0, 1, 4], [2, 3, 5])).seeds).toEqual([1, 2]);
  });

  it("keeps a run for an assertion that passes only there, but not for vacuous passes", () => {
    const withCounts = (seed: number, counts: object) =>
      runOf(twoBits(), { bus: [0] }, { seed, assertions: [assertion("ack", counts)] });
    const { seeds, picks } = rank([
      runOf(twoBits(), { bus: [0, 1] }, { seed: 0 }),
      withCounts(1, { vacuous: 9 }),
      withCounts(2, { passes: 1 }),
    ]);
    expect(seeds).toEqual([0, 2]);
    expect(picks[1]!.newAssertions).toEqual(["ack"]);
  });

  it("needs a bin in only one instance if the type merges them", () => {
    const seeds = (type: Covergroup<number>) =>
      rank([
        runOf(type, { x: [0], y: [] }, { seed: 0 }),
        runOf(type, { x: [], y: [0] }, { seed: 1 }),
      ]).seeds;
    expect([seeds(twoBits({ mergeInstances: true })), seeds(twoBits())]).toEqual([[0], [0, 1]]);
  });

  it("keeps the only run with an uncovered instance, which would otherwise flatter the figure", () => {
    const ranking = rank([
      runOf(twoBits(), { x: [0] }, { seed: 0 }),
      runOf(twoBits(), { y: [] }, { seed: 1 }),
    ]);
    expect(ranking.seeds).toEqual([0, 1]);
    expect(formatRanking(ranking)).toContain("an instance or model that no earlier run has");
  });

  it("ranks nothing to nothing", () => {
    expect(rank([])).toMatchObject({ picks: [], candidates: 0 });
  });

  it.each([false, true])(
    "keeps the coverage with no run to spare, in any order (mergeInstances %s)",
    (mergeInstances) => {
      const type = pairs({ atLeast: 2, mergeInstances });
      const changed = pairs({ atLeast: 3, mergeInstances }, 2);
      const samples = fc.array(fc.tuple(fc.nat(3), fc.nat(2)), { maxLength: 8 });
      const holesOf = (runs: readonly CoverageDatabase[]) =>
        Array.from(coverageFigures(mergeCoverage(runs)).holes, (it) => [
          it.instance,
          it.item,
          it.bin,
        ]);
      const property = fc.property(
        fc.array(fc.record({ x: samples, y: samples }), { minLength: 4, maxLength: 20 }),
        (lists) => {
          const runs = lists.map((list, seed) => runOf(type, list, { seed }));
          const { picks, seeds } = rank(runs);
          const kept = picks.map((pick) => pick.source);
          expect(holesOf(kept)).toEqual(holesOf(runs));
          for (const run of kept)
            expect(holesOf(kept.filter((other) => other !== run))).not.toEqual(holesOf(runs));
          expect(rank(runs.toReversed()).seeds).toEqual(seeds);

          const mixed = [...runs, runOf(changed, { x: lists[0]!.y }, { seed: 99 })];
          const ranking = rank(mixed);
          const { coverage } = coverageFigures(mergeCoverage(mixed));
          expect(
            coverageFigures(mergeCoverage(ranking.picks.map((pick) => pick.source))).coverage,
          ).toBe(coverage);
          expect(ranking.coverage).toBe(coverage);
        },
      );
      fc.assert(property, { seed: 1, numRuns: 25 });
    },
  );
});
