// npm run bench -- [NAME...] [--json] [--runs N] [--scale X] [--list]
//
// A name that ends in * is a prefix. With no names, the workloads that have a target run.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { didYouMean } from "@ovm-ts/kernel";
import type { Workload } from "./workload.ts";

interface Figures {
  ours: number;
  baseline?: number;
  ratio?: number;
}

const { values: options, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    json: { type: "boolean" },
    list: { type: "boolean" },
    runs: { type: "string", default: "5" },
    scale: { type: "string", default: "1" },
  },
});

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** What to put before a command to keep it on the first core, where that can be done. */
function onOneCore(): string[] {
  return spawnSync("taskset", ["-c", "0", "true"]).status === 0 ? ["taskset", "-c", "0"] : [];
}

/** Each workload gets a fresh process, so that what V8 learnt from one cannot tilt the next. */
function measure(file: string, { name, usesOneCore }: Workload): Figures {
  const args = ["--expose-gc", "--import", "tsx", join(import.meta.dirname, "measure.ts")];
  const node = [process.execPath, ...args, file, name, options.runs, options.scale];
  const [program, ...words] = usesOneCore ? [...onOneCore(), ...node] : node;
  const child = spawnSync(program!, words, {
    stdio: ["ignore", 2, 2, "pipe"],
    encoding: "utf8",
  });
  if (child.status !== 0) throw new Error(`The workload ${name} failed. See above.`);
  const samples = JSON.parse(child.output[3]!) as { ours: number[]; baseline: number[] };
  const ours = median(samples.ours);
  if (samples.baseline.length === 0) return { ours };
  const baseline = median(samples.baseline);
  return { ours, baseline, ratio: ours / baseline };
}

function describe({ name, unit = "per second", target }: Workload, figures: Figures): string {
  const show = (value: number): string =>
    value.toLocaleString("en", { maximumSignificantDigits: 3 });
  const { ours, baseline, ratio } = figures;
  const comparison =
    ratio === undefined ? "" : `, baseline ${show(baseline!)}, ratio ${show(ratio)}`;
  const verdict =
    target === undefined ? "" : ` (target ${target}: ${ratio! >= target ? "met" : "MISSED"})`;
  return `${name.padEnd(30)} ${show(ours)} ${unit}${comparison}${verdict}`;
}

const known = new Map<string, { file: string; workload: Workload }>();
const folder = join(import.meta.dirname, "workloads");
for (const file of readdirSync(folder)
  .sort()
  .map((name) => join(folder, name))) {
  const { workloads = [] } = (await import(file)) as { workloads?: Workload[] };
  for (const workload of workloads) known.set(workload.name, { file, workload });
}

function matching(pattern: string): string[] {
  const isPrefix = (name: string): boolean =>
    pattern.endsWith("*") && name.startsWith(pattern.slice(0, -1));
  return [...known.keys()].filter((name) => name === pattern || isPrefix(name));
}

const targeted = [...known].filter(([, { workload }]) => workload.target).map(([name]) => name);
const unknown = names.find((name) => matching(name).length === 0);
if (unknown !== undefined) {
  console.error(
    `There is no workload "${unknown}".${didYouMean(unknown, known.keys())} See --list.`,
  );
  process.exitCode = 2;
} else if (options.list) {
  console.log([...known.keys()].join("\n"));
} else {
  const results: Record<string, Figures> = {};
  for (const name of names.length > 0 ? names.flatMap(matching) : targeted) {
    const { file, workload } = known.get(name)!;
    results[name] = measure(file, workload);
    (options.json ? console.error : console.log)(describe(workload, results[name]));
  }
  if (options.json) console.log(JSON.stringify(results, undefined, 2));
}
