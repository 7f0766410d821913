import {
  binsOf,
  covergroup,
  coverageFigures,
  CoverageMerger,
  each,
  formatCoverageReport,
} from "@ovm-ts/coverage";
import { mergeCoverage, parseCoverage, serializeCoverage } from "@ovm-ts/coverage";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assertion, hitsOf, pairs, runOf, twoBits, type Pair } from "./support.ts";

describe("merging", () => {
  it("adds hits, so that one in each of two runs meets atLeast 2 (COV-17)", () => {
    const type = twoBits({ atLeast: 2 });
    const runs = [runOf(type, { bus: [0, 1] }), runOf(type, { bus: [1] }, { seed: 2 })];
    expect(runs.map((run) => coverageFigures(run).coverage)).toEqual([0, 0]);
    expect(coverageFigures(mergeCoverage(runs))).toMatchObject({ coverage: 25, differences: [] });
  });

  it("keeps the failure of a run, an assertion or an illegal bin (COV-17)", () => {
    const type = covergroup<number>("g", (g) => g.point("p", (n) => n, { width: 2, illegal: 3 }));
    const location = { file: "checks.ts", line: 4 };
    const failed = runOf(
      type,
      { bus: [3] },
      { passed: false, assertions: [assertion("ack", { failures: 1, location })] },
    );
    const counts = { passes: 5, vacuous: 4, disabled: 3, pending: 2 };
    const passed = runOf(type, { bus: [0] }, { assertions: [assertion("ack", counts)] });
    expect(coverageFigures(mergeCoverage([passed, failed, passed]))).toMatchObject({
      passed: false,
      assertions: [
        {
          name: "ack",
          location,
          passes: 10,
          vacuous: 8,
          disabled: 6,
          pending: 4,
          failures: 1,
          covered: true,
        },
      ],
      types: [{ points: [{ illegalHits: 1 }] }],
    });
  });

  it("gives a result that later additions leave alone", () => {
    const merger = new CoverageMerger().add(runOf(twoBits(), { bus: [0] }));
    const early = merger.result();
    merger.add(runOf(twoBits(), { bus: [1] }));
    expect([early, merger.result()].map((it) => coverageFigures(it).coverage)).toEqual([25, 50]);
  });

  const pair = fc.tuple(fc.nat(3), fc.nat(2));

  it("gives the same bytes in any order and grouping, from memory or from text (COV-17)", () => {
    const types = [
      pairs(),
      pairs({ atLeast: 2, comment: "strict" }),
      pairs({ mergeInstances: true }, 2),
    ];
    const run = fc
      .tuple(
        fc.constantFrom(...types),
        fc.dictionary(fc.constantFrom("x", "y"), fc.array(pair)),
        fc.nat(2),
        fc.boolean(),
      )
      .map(([type, samples, seed, passed]) =>
        runOf(type, samples, {
          seed,
          passed,
          assertions: [assertion("a", { passes: seed, location: { file: "f", line: seed } })],
        }),
      );
    const orders = fc
      .array(run, { maxLength: 6 })
      .chain((runs) =>
        fc.tuple(
          fc.constant(runs),
          fc.shuffledSubarray(runs, { minLength: runs.length }),
          fc.nat(6),
        ),
      );
    const property = fc.property(orders, ([runs, shuffled, cut]) => {
      const stored = parseCoverage(serializeCoverage(mergeCoverage(shuffled.slice(cut))));
      expect(serializeCoverage(mergeCoverage([stored, ...shuffled.slice(0, cut)]))).toBe(
        serializeCoverage(mergeCoverage(runs)),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  it("gives what one run with all the samples would (COV-17)", () => {
    const type = pairs({ atLeast: 2 });
    const property = fc.property(fc.array(fc.array(pair), { minLength: 1 }), (lists) => {
      const merged = mergeCoverage(lists.map((bus) => runOf(type, { bus })));
      expect(merged.groups).toEqual(runOf(type, { bus: lists.flat() }).groups);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});

describe("merging models that differ", () => {
  const older = covergroup<Pair>("g", (g) => {
    const a = g.point("a", ([n]) => n, { bins: { n: each(0, 1), big: 8 } });
    const b = g.point("b", ([, n]) => n, { width: 1 });
    g.cross("x", a, b, { ignore: binsOf(a, "big") });
  });
  const newer = covergroup<Pair>("g", (g) => {
    const a = g.point("a", ([n]) => n, { bins: { big: 9, n: each(1, 2) } });
    const b = g.point("b", ([, n]) => n, { width: 1, atLeast: 2 });
    g.point("same", ([x, y]) => x === y);
    g.cross("x", a, b, { bins: { bigs: binsOf(a, "big") } });
  });
  const merged = mergeCoverage([
    runOf(older, {
      bus: [
        [1, 1],
        [8, 0],
      ],
    }),
    runOf(newer, {
      bus: [
        [1, 1],
        [2, 1],
        [9, 1],
      ],
    }),
  ]);
  const { types, differences } = coverageFigures(merged);

  it("adds by name, in points and crosses, against the largest atLeast (COV-17)", () => {
    const { points, crosses } = types[0]!.instances[0]!;
    expect(hitsOf(points[0]!.bins)).toEqual({ "n[0]": 0, "n[1]": 2, "n[2]": 1, big: 2 });
    expect(points[1]).toMatchObject({ atLeast: 2, coverage: 50 });
    expect(hitsOf(crosses[0]!.bins)).toEqual({
      bigs: 1,
      ignored: 1,
      "<n[0],auto[0]>": 0,
      "<n[0],auto[1]>": 0,
      "<n[1],auto[0]>": 0,
      "<n[1],auto[1]>": 2,
      "<n[2],auto[0]>": 0,
      "<n[2],auto[1]>": 1,
    });
    expect(crosses[0]).toMatchObject({ countedBins: 7, coveredBins: 3 });
  });

  it("says what differed", () => {
    expect(differences).toEqual([
      "g.a: only some runs have bins n[2], n[0]",
      "g.a: runs disagree on what is in bin big",
      "g.b: atLeast differs between runs (2, 1)",
      "g.same: only some runs have this point",
      "g.x: only some runs have bins bigs, ignored (ignore)",
      "g.x: runs disagree on the combinations (5 or 4 bins)",
    ]);
    expect(formatCoverageReport(merged)).toContain("Models differ: g.same: only some runs");
  });

  it("keeps an enum's members apart when their order changes (COV-17)", () => {
    const kinds = (...values: string[]) =>
      covergroup<string>("g", (g) => g.point("p", (kind) => kind, { values }));
    const both = mergeCoverage([
      runOf(kinds("A", "B"), { bus: ["B"] }),
      runOf(kinds("C", "B"), { bus: ["B", "C"] }),
    ]);
    const { bins } = coverageFigures(both).types[0]!.points[0]!;
    expect(bins.map(({ values, hits }) => [values, hits])).toEqual([
      ["A", 0],
      ["B", 2],
      ["C", 1],
    ]);
  });

  it("says when an assertion has changed its kind", () => {
    const runs = (["assert", "cover"] as const).map((kind) =>
      runOf(twoBits(), {}, { assertions: [assertion("ack", { kind })] }),
    );
    expect(coverageFigures(mergeCoverage(runs)).differences).toEqual([
      "ack: kind differs between runs (assert, cover)",
    ]);
  });
});
