// Measures one workload for main.ts, which reads the samples from descriptor 3.
import { writeSync } from "node:fs";
import type { Workload } from "./workload.ts";

const [file, name, runs, scale] = process.argv.slice(2);
const { workloads } = (await import(file!)) as { workloads: Workload[] };
const workload = workloads.find((candidate) => candidate.name === name)!;

// Taking turns exposes both sides to the same noise.
const samples = { ours: [] as number[], baseline: [] as number[] };
for (let run = 0; run < Number(runs); run++) {
  samples.ours.push(await workload.ours(Number(scale)));
  if (workload.baseline) samples.baseline.push(await workload.baseline(Number(scale)));
}
writeSync(3, JSON.stringify(samples));
// A baseline's library may keep threads alive.
process.exit();
