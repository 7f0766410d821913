import { join } from "node:path";
import { loadBench, runBench } from "@ovm-ts/cli";
import { ovm } from "../ovm.ts";
import { repositoryRoot, scratchFolder } from "../tools.ts";
import { perSecond, type Workload } from "../workload.ts";

const BENCH = "examples/xbus/bench.ts";
const TEST = "test_read_modify_write";

function regress(runs: number, out: string, ...options: string[]): void {
  ovm(["regress", BENCH, "--test", TEST, "--seeds", String(runs), "--out", out, ...options]);
}

/** The same runs one after another in this process, with no files, no merge and no report. */
async function bareSimulation(scale: number): Promise<number> {
  const runs = Math.ceil(1000 * scale);
  // A regression leaves V8 untuned, so these runs must too.
  process.env.OVM_TUNE_V8 = "0";
  const bench = await loadBench(join(repositoryRoot, BENCH));
  let seconds = 0;
  for (let seed = 1; seed <= runs; seed++) {
    const { passed, wallSeconds } = await runBench(bench, { test: TEST, seed, output() {} });
    if (!passed) throw new Error(`${TEST} failed with seed ${seed}.`);
    seconds += wallSeconds;
  }
  return runs / seconds;
}

/** The whole command, from start to exit. */
function regression(name: string, ...options: string[]): Workload {
  return {
    name,
    unit: "runs per second",
    ours(scale) {
      const runs = Math.ceil(1000 * scale);
      return perSecond(runs, () => regress(runs, scratchFolder(), ...options));
    },
    baseline: bareSimulation,
  };
}

/** `ovm cover` over the folder of a regression that is made first, untimed. */
function cover(subcommand: string, size: number): Workload {
  const folders = new Map<number, string>();
  return {
    name: `cover-${subcommand}-${size}`,
    unit: "runs per second",
    ours(scale) {
      const runs = Math.ceil(size * scale);
      if (!folders.has(runs)) {
        folders.set(runs, scratchFolder());
        regress(runs, folders.get(runs)!);
      }
      const out = join(scratchFolder(), "out");
      return perSecond(runs, () => ovm(["cover", subcommand, folders.get(runs)!, "--out", out]));
    },
  };
}

export const workloads: Workload[] = [
  regression("regress-xbus"),
  regression("regress-xbus-one-job", "--jobs", "1"),
  ...[1000, 10_000].flatMap((size) => [cover("merge", size), cover("rank", size)]),
];
