import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { covergroup, CoverageRanker, each, mergeCoverage, parseCoverage } from "@ovm-ts/coverage";
import { serializeCoverage, snapshotCoverage, split, transition } from "@ovm-ts/coverage";
import type { CoverageDatabase, PointOptions } from "@ovm-ts/coverage";
import { RandomStream, range, Simulation } from "@ovm-ts/kernel";
import { perSecond, type Workload } from "../workload.ts";

const MEBIBYTE = 2 ** 20;

function randomValues(count: number, below: number, seed = 1): number[] {
  const random = new RandomStream(seed);
  return Array.from({ length: count }, () => random.below(below));
}

function sampling(name: string, below: number, options: PointOptions<number, number>): Workload {
  return {
    name: `coverage-${name}`,
    unit: "samples per second",
    ours(scale) {
      const cov = covergroup<number>("sampled", (g) => g.point("p", (n) => n, options)).create();
      const values = randomValues(4096, below);
      const count = Math.ceil(20_000_000 * scale);
      return perSecond(count, () => {
        for (let i = 0; i < count; i++) cov.sample(values[i & 4095]!);
      });
    },
  };
}

function liveBytes(): number {
  setFlagsFromString("--expose-gc");
  (runInNewContext("gc") as () => void)();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** What a cross of a million combinations holds after so many samples. */
function crossMemory(samples: number): Workload {
  return {
    name: `coverage-cross-memory-${samples}`,
    unit: "MiB",
    ours(scale) {
      const random = new RandomStream(1);
      const before = liveBytes();
      const bins = { n: each(range(0, 999)) };
      const cov = covergroup("million", (g) => {
        const point = (name: string) => g.point(name, () => random.below(1000), { bins });
        g.cross("aXb", point("a"), point("b"));
      }).create();
      for (let i = 0; i < samples * scale; i++) cov.sample();
      const used = liveBytes() - before;
      // Keeps the instance alive until it has been measured.
      cov.stop();
      return used / MEBIBYTE;
    },
  };
}

const beats = covergroup<number>("beats", { mergeInstances: true, atLeast: 2 }, (g) => {
  const addr = g.point("addr", (n) => n & 0xffff, { width: 16, autoBinMax: 64 });
  const data = g.point("data", (n) => (n >> 16) & 0xff, { width: 8, autoBinMax: 16 });
  const write = g.point("write", (n) => n >> 24 === 1);
  g.cross("addrXdata", addr, data);
  g.cross("addrXwrite", addr, write);
});

/** The file of a short run: four monitors with 25 samples each, and 1,234 bins to cover. */
function shortRun(seed: number): string {
  const simulation = new Simulation({ seed });
  for (let monitor = 0; monitor < 4; monitor++) {
    const cov = beats.create(`monitor${monitor}`, { simulation });
    for (const value of randomValues(25, 2 ** 25, 4 * seed + monitor)) cov.sample(value);
  }
  const run = { test: "short", seed, passed: true, simulator: "model" };
  return serializeCoverage(snapshotCoverage(simulation, { run }));
}

/** The figure includes parsing and checking each file's text, but not the disk. */
function streaming(
  verb: string,
  runs: number,
  consume: (databases: Iterable<CoverageDatabase>) => unknown,
): Workload {
  return {
    name: `coverage-${verb}-${runs}`,
    unit: "runs per second",
    ours(scale) {
      const texts = Array.from({ length: Math.ceil(runs * scale) }, (_, seed) => shortRun(seed));
      function* parsed(): Generator<CoverageDatabase> {
        for (const text of texts) yield parseCoverage(text);
      }
      return perSecond(texts.length, () => consume(parsed()));
    },
  };
}

function rankerOf(databases: Iterable<CoverageDatabase>): CoverageRanker<null> {
  const ranker = new CoverageRanker<null>();
  for (const database of databases) ranker.add(database, null);
  return ranker;
}

export const workloads: Workload[] = [
  ...[10, 100, 1000].flatMap((bins) => [
    sampling(`narrow-bins-${bins}`, bins, { bins: { b: each(range(0, bins - 1)) } }),
    sampling(`wide-bins-${bins}`, 2 ** 30, {
      bins: { b: split(bins, range(0, 2 ** 30 - 1)) },
    }),
  ]),
  sampling("transitions", 32, {
    bins: { b: each(transition(range(0, 31), range(0, 31))) },
  }),
  crossMemory(10_000),
  crossMemory(5_000_000),
  {
    name: "coverage-short-runs",
    unit: "runs per second",
    ours(scale) {
      const runs = Math.ceil(5000 * scale);
      return perSecond(runs, () => {
        for (let seed = 0; seed < runs; seed++) shortRun(seed);
      });
    },
  },
  ...[1000, 10_000].flatMap((runs) => [
    streaming("merge", runs, mergeCoverage),
    streaming("rank", runs, (databases) => rankerOf(databases).rank()),
  ]),
  {
    name: "coverage-rank-memory",
    unit: "MiB",
    ours(scale) {
      function* runs(): Generator<CoverageDatabase> {
        for (let seed = 0; seed < 10_000 * scale; seed++) yield parseCoverage(shortRun(seed));
      }
      const before = liveBytes();
      const ranker = rankerOf(runs());
      const used = liveBytes() - before;
      // Keeps the ranker alive until it has been measured.
      ranker.merged();
      return used / MEBIBYTE;
    },
  },
];
