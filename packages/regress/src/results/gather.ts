import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readCoverage } from "@ovm-ts/coverage";
import { RegressionError } from "../errors.ts";
import { readJournal, readManifest, type Manifest } from "../execution/journal.ts";
import { regressionFiles, runFiles } from "../layout.ts";
import { readRunResult } from "../run-result.ts";
import { runId, type RunSpec } from "../run-spec.ts";
import { judgeRun, type RunOutcome } from "./outcome.ts";
import { Results } from "./results.ts";
import { readSummary } from "./summary.ts";

export interface GatherOptions {
  /**
   * Whose coverage counts even though the run failed. By default only that of a file or a run's
   * folder that is named directly, and not of one that is found in a folder.
   */
  readonly includeFailed?: "all" | "named" | "none";
  /** False saves time and memory where no ranking or HTML report is wanted. */
  readonly ranked?: boolean;
}

/** Reads coverage files, runs' folders, regressions' folders, or folders of those, one at a time. */
export function gatherResults(paths: readonly string[], options: GatherOptions = {}): Results {
  const { includeFailed = "named", ranked } = options;
  const results = new Results({ ranked });
  const benches = new Set<string | undefined>();
  const seen = new Set<string>();
  const isNew = (path: string): boolean => {
    const real = existsSync(path) ? realpathSync.native(path) : path;
    return !seen.has(real) && Boolean(seen.add(real));
  };

  const addFile = (file: string, named: boolean): void => {
    if (!isNew(file)) return;
    const database = readCoverage(file);
    const outcomes = database.runs.map(({ test, seed, simulator, passed }): RunOutcome => {
      const own = { run: { test, seed, simulator }, passed };
      return database.runs.length === 1 ? withResultBeside(file, own) : own;
    });
    results.add(
      outcomes,
      database,
      includeFailed === "all" || (named && includeFailed === "named"),
    );
    benches.add(undefined);
  };

  const addRegression = (directory: string, manifest: Manifest): void => {
    const journal = readJournal(directory);
    const { summary } = regressionFiles(directory);
    const metGoal = existsSync(summary) && readSummary(summary).stoppedBy === "coverage";
    const notRun: RunSpec[] = [];
    for (const run of manifest.runs) {
      const entry = journal.get(runId(run));
      if (entry === undefined) {
        if (!metGoal) notRun.push(run);
      } else if (isNew(runFiles(directory, entry.run).coverage)) {
        const judged = judgeRun(directory, run, entry, () => storedReplay(directory, entry.run));
        results.add([judged], judged.database, includeFailed === "all");
      }
    }
    results.notRun = results.notRun.concat(notRun);
    benches.add(resolve(directory, manifest.bench));
  };

  /** False if there was nothing there. */
  const add = (path: string, named: boolean): boolean => {
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    const manifest = isFolder ? readManifest(path) : undefined;
    if (!isFolder) addFile(path, named);
    else if (manifest !== undefined) addRegression(path, manifest);
    else if (existsSync(join(path, "coverage.json"))) addFile(join(path, "coverage.json"), named);
    else
      return subfolders(path)
        .map((folder) => add(folder, false))
        .includes(true);
    return true;
  };

  for (const path of paths) {
    if (add(path, true)) continue;
    throw new RegressionError(`There is no coverage.json and no regression in or below ${path}.`);
  }
  if (benches.size === 1) [results.bench] = benches;
  return results;
}

function subfolders(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
    .map(({ name }) => join(folder, name))
    .sort();
}

function withResultBeside(coverageFile: string, outcome: RunOutcome): RunOutcome {
  const file = join(dirname(coverageFile), "result.json");
  if (!existsSync(file)) return outcome;
  const result = readRunResult(file);
  if (result.test !== outcome.run.test || result.seed !== outcome.run.seed) return outcome;
  const passed = outcome.passed && result.passed && !result.interrupted;
  return { ...outcome, passed, result, log: join(dirname(file), "run.log") };
}

function storedReplay(directory: string, id: string): string {
  try {
    return readRunResult(runFiles(directory, id).result).replay;
  } catch (error) {
    // The run is being reported as failed for this very reason, only without a command.
    if (error instanceof RegressionError) return "";
    throw error;
  }
}
