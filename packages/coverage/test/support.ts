import { binsOf, covergroup, snapshotCoverage } from "@ovm-ts/coverage";
import type { AssertionRecord, BinFigures, CoverageDatabase, Covergroup } from "@ovm-ts/coverage";
import type { CovergroupOptions, PointOptions, Sampled } from "@ovm-ts/coverage";
import { each } from "@ovm-ts/coverage";
import { range, Simulation } from "@ovm-ts/kernel";
import { ReportServer, setReportServer } from "@ovm-ts/reporting";

export type Pair = readonly [number, number];

/** A simulation whose reports are collected, not printed. */
export function loggedSimulation() {
  const simulation = new Simulation();
  const log: string[] = [];
  const server = new ReportServer({ output: (line) => log.push(line) });
  setReportServer(server, simulation);
  return { simulation, log, server };
}

export function hitsOf(bins: Iterable<BinFigures>): Record<string, number> {
  return Object.fromEntries(Array.from(bins, (bin) => [bin.name, bin.hits]));
}

/** Samples a group that has just one point, and gives what became of it. */
export function samplePoint<V extends Sampled>(
  options: PointOptions<V, V>,
  samples: readonly V[] = [],
) {
  const { simulation, log, server } = loggedSimulation();
  const type = covergroup<V>("group", (g) => g.point("p", (value) => value, options));
  const instance = type.create("one", { simulation });
  for (const sample of samples) instance.sample(sample);
  const { bins, coverage } = instance.figures().points[0]!;
  const values = bins.map((bin) => bin.values);
  return { instance, bins, hits: hitsOf(bins), values, coverage, log, server };
}

/** Four bins crossed with three; the cross has one bin for a = 0 and ignores (3, 2). */
export function pairs(options: CovergroupOptions = {}, crossWeight = 1): Covergroup<Pair> {
  return covergroup<Pair>("pairs", options, (g) => {
    const a = g.point("a", ([value]) => value, { width: 2 });
    const b = g.point("b", ([, value]) => value, { bins: { b: each(range(0, 2)) } });
    g.cross("aXb", a, b, {
      weight: crossWeight,
      bins: { aZero: binsOf(a).intersect(0) },
      ignore: binsOf(a).intersect(3).and(binsOf(b).intersect(2)),
    });
  });
}

export const PAIR_SAMPLES: readonly Pair[] = [
  [0, 0],
  [0, 1],
  [1, 1],
  [3, 2],
];

export function twoBits(options: CovergroupOptions = {}): Covergroup<number> {
  return covergroup<number>("twoBits", options, (g) => g.point("p", (n) => n, { width: 2 }));
}

/** The database of a run in which each named instance takes its samples. */
export function runOf<T>(
  type: Covergroup<T>,
  samples: Record<string, readonly T[]>,
  { seed = 1, passed = true, test = "smoke", assertions = [] as AssertionRecord[] } = {},
): CoverageDatabase {
  const { simulation } = loggedSimulation();
  for (const [name, values] of Object.entries(samples)) {
    const instance = type.create(name, { simulation });
    for (const value of values) instance.sample(value);
  }
  return snapshotCoverage(simulation, {
    run: { test, seed, passed, simulator: "model" },
    assertions,
  });
}

export function assertion(name: string, counts: Partial<AssertionRecord> = {}): AssertionRecord {
  return {
    name,
    kind: "assert",
    passes: 0,
    vacuous: 0,
    failures: 0,
    disabled: 0,
    pending: 0,
    ...counts,
  };
}
