import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { relative, resolve } from "node:path";
import { writeFileAtomic } from "@ovm-ts/coverage";
import { RegressionError } from "../errors.ts";
import { regressionFiles } from "../layout.ts";
import { describeRun, runId, type RunSpec } from "../run-spec.ts";
import { readManifest, type Manifest } from "./journal.ts";

/** The runs of the regression that `directory` holds, if it holds one. */
export function storedRuns(directory: string): readonly RunSpec[] | undefined {
  return readManifest(directory)?.runs;
}

/** A resume may add runs. Dropping one could hide its failure. */
export function checkResumable(
  directory: string,
  earlier: Manifest,
  bench: string,
  runs: readonly RunSpec[],
): void {
  const refuse = (why: string): RegressionError =>
    new RegressionError(`Cannot resume the regression in ${directory}: ${why}`);
  const earlierBench = resolve(directory, earlier.bench);
  if (earlierBench !== bench) throw refuse(`it is of another bench, ${earlierBench}.`);
  const wanted = new Set(runs.map(runId));
  const dropped = earlier.runs.find((run) => !wanted.has(runId(run)));
  if (dropped === undefined) return;
  throw refuse(
    `it has ${describeRun(dropped)}, which these options leave out. ` +
      `Give the same tests, seeds and settings, more of them, or none.`,
  );
}

/** A new regression empties these folders, so they must not be someone else's. */
export function checkNoForeignFiles(directory: string): void {
  const { runs, journal, work } = regressionFiles(directory);
  const isForeign = (folder: string): boolean =>
    existsSync(folder) && readdirSync(folder).some((name) => !name.startsWith(".regression.json"));
  const foreign = [runs, journal, work].find(isForeign);
  if (foreign === undefined) return;
  throw new RegressionError(
    `${foreign} is not from a regression. Move it, or choose another --out.`,
  );
}

/** Removes the result files of an earlier regression, which could be taken for the next one's. */
export function clearResults(directory: string): void {
  const { manifest, summary, junit, coverage, report } = regressionFiles(directory);
  if (!existsSync(manifest)) return;
  for (const file of [summary, junit, coverage, report]) rmSync(file, { force: true });
}

/** Clears what would be out of date, and records what is to be done. */
export function prepareDirectory(
  directory: string,
  { bench, runs, name }: { bench: string; runs: readonly RunSpec[]; name: string | undefined },
  keepRuns: boolean,
): Manifest {
  const files = regressionFiles(directory);
  clearResults(directory);
  if (!keepRuns && existsSync(files.journal)) {
    const entries = readdirSync(files.journal).filter((file) => file.endsWith(".jsonl"));
    // The entries go before the runs, so that a kill in between leaves none that is untrue.
    const stale = [...entries.map((file) => resolve(files.journal, file)), files.runs, files.work];
    for (const path of stale) rmSync(path, { recursive: true, force: true });
  }
  const manifest: Manifest = {
    formatVersion: 1,
    name: name ?? `ovm-${randomUUID().slice(0, 13)}`,
    bench: relative(directory, bench),
    runs,
  };
  writeFileAtomic(files.manifest, `${JSON.stringify(manifest)}\n`);
  for (const folder of [files.runs, files.work]) mkdirSync(folder, { recursive: true });
  return manifest;
}
