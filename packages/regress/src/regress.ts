import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { resolve } from "node:path";
import { writeFileAtomic } from "@ovm-ts/coverage";
import { CoverageGoal } from "./coverage-goal.ts";
import { RegressionError } from "./errors.ts";
import type { Executor } from "./execution/executor.ts";
import { runOnFarm } from "./execution/farm.ts";
import { journalFile, nextAttempt, readJournal, readManifest } from "./execution/journal.ts";
import type { JournalEntry, Manifest } from "./execution/journal.ts";
import { lockDirectory } from "./execution/lock.ts";
import { runInPool } from "./execution/pool.ts";
import { checkNoForeignFiles, checkResumable, prepareDirectory } from "./execution/prepare.ts";
import { runFiles } from "./layout.ts";
import { judgeRun, type JudgedRun, type RunOutcome } from "./results/outcome.ts";
import { Results, type StopReason } from "./results/results.ts";
import { runId, type RunSpec } from "./run-spec.ts";

export interface RegressOptions {
  /** The file that workers are asked to load. */
  readonly bench: string;
  /** The path of a module that calls `serveRuns`, from `@ovm-ts/regress/worker`. */
  readonly workerModule: string;
  readonly runs: readonly RunSpec[];
  readonly outDir: string;
  /** The command that repeats a run, for one that dies before it can say. */
  readonly replay: (run: RunSpec) => string;
  /** Keeps the runs that an earlier regression in `outDir` finished. Default: starts afresh. */
  readonly resume?: boolean;
  /** How many at once. Default: one for each core, or no limit on a farm. */
  readonly jobs?: number;
  /** Wall-clock time for each run. Default 3600. */
  readonly timeLimitSeconds?: number;
  /** For each worker. Default 4096, or half of this machine's memory if that is less. */
  readonly memoryLimitMegabytes?: number;
  /** Gives each run a new process, for a bench that keeps state in its modules. */
  readonly isolate?: boolean;
  readonly stopOnFailure?: boolean;
  /** A percentage. */
  readonly stopAtCoverage?: number;
  /** Counts the coverage of failed runs too. */
  readonly includeFailed?: boolean;
  /** Default: worker processes on this machine. */
  readonly executor?: Executor;
  /** On a farm. Default: whatever makes 100 jobs. */
  readonly runsPerJob?: number;
  /** How long a farm's shared folder may take to show a file. Default 60, as on NFS. */
  readonly fileDelaySeconds?: number;
  /** Interrupts the regression, which then resolves with the runs that had ended. */
  readonly signal?: AbortSignal;
  readonly listener?: RegressionListener;
}

export interface RegressionListener {
  /** `results` has the runs that a resume has kept. */
  onStart(total: number, results: Results): void;
  onRunEnd(outcome: RunOutcome, results: Results): void;
}

/** Makes the runs and gathers their results. It rejects only if the regression itself breaks. */
export async function regress(options: RegressOptions): Promise<Results> {
  const runs = [...new Map(options.runs.map((run) => [runId(run), run])).values()];
  if (runs.length === 0) {
    throw new RegressionError("There are no runs to make. A regression needs a test and a seed.");
  }
  for (const name of ["jobs", "runsPerJob", "memoryLimitMegabytes"] as const) {
    const value = options[name] ?? 1;
    if (Number.isInteger(value) && value >= 1) continue;
    throw new RegressionError(`${name} must be a whole number from 1 up, but it is ${value}.`);
  }
  mkdirSync(options.outDir, { recursive: true });
  const directory = realpathSync(options.outDir);
  const bench = realpathSync(options.bench);
  const unlock = lockDirectory(directory);
  try {
    const earlier = readManifest(directory);
    const resuming = earlier !== undefined && options.resume === true;
    if (earlier === undefined) checkNoForeignFiles(directory);
    if (resuming) checkResumable(directory, earlier, bench, runs);
    // Jobs outlive a regression that is killed, and would write over this one's runs.
    if (earlier !== undefined) await options.executor?.cancel(earlier.name);
    const manifest = prepareDirectory(directory, { bench, runs, name: earlier?.name }, resuming);
    return await new Regression(directory, manifest, { ...options, bench }).run();
  } finally {
    unlock();
  }
}

class Regression {
  readonly #directory: string;
  readonly #manifest: Manifest;
  readonly #options: RegressOptions;
  readonly #results = new Results();
  readonly #missing: Map<string, RunSpec>;
  readonly #goal: CoverageGoal | undefined;
  readonly #stopping = new AbortController();

  constructor(directory: string, manifest: Manifest, options: RegressOptions) {
    this.#directory = directory;
    this.#manifest = manifest;
    this.#options = options;
    this.#missing = new Map(manifest.runs.map((run) => [runId(run), run]));
    const percent = options.stopAtCoverage;
    this.#goal = percent === undefined ? undefined : new CoverageGoal(percent, manifest.runs);
  }

  async run(): Promise<Results> {
    const { signal, listener, bench } = this.#options;
    const results = this.#results;
    const order = new Map(this.#manifest.runs.map((run, i) => [run, i]));
    this.#keepFinishedRuns();
    listener?.onStart(order.size, results);

    const interrupt = (): void => this.#stop("interrupt");
    if (signal?.aborted) interrupt();
    if (this.#goal?.isReached(results)) this.#stop("coverage");
    signal?.addEventListener("abort", interrupt);
    try {
      if (this.#missing.size > 0 && !this.#stopping.signal.aborted) await this.#execute();
    } finally {
      signal?.removeEventListener("abort", interrupt);
    }
    results.bench = bench;
    results.notRun = [...this.#missing.values()];
    if (results.notRun.length === 0) results.stoppedBy = undefined;
    results.outcomes.sort((a, b) => order.get(a.run)! - order.get(b.run)!);
    return results;
  }

  #keepFinishedRuns(): void {
    const journal = readJournal(this.#directory);
    for (const [id, run] of this.#missing) {
      const entry = journal.get(id);
      if (entry === undefined) continue;
      const judged = judgeRun(this.#directory, run, entry, this.#options.replay);
      // These two say nothing about the test, so it gets another chance.
      if (judged.mishap?.id !== "LOST" && judged.mishap?.id !== "BAD_RESULT")
        this.#record(id, judged);
    }
  }

  async #execute(): Promise<void> {
    const {
      bench,
      workerModule,
      executor,
      jobs,
      runsPerJob,
      fileDelaySeconds = 60,
    } = this.#options;
    const {
      timeLimitSeconds = 3600,
      memoryLimitMegabytes = Math.min(4096, Math.floor(totalmem() / 2 ** 21)),
      isolate = false,
    } = this.#options;
    const directory = this.#directory;
    const attempt = nextAttempt(directory);
    const journal = journalFile(directory, attempt, "main");
    writeFileSync(journal, "");
    const limits = { timeLimitSeconds, memoryLimitMegabytes, isolate };
    const execution = {
      setup: { workerModule: resolve(workerModule), bench, directory, journal, ...limits },
      runs: [...this.#missing.values()],
      signal: this.#stopping.signal,
      onEnd: (entry: JournalEntry) => this.#onEnd(entry),
    };
    if (executor === undefined) return runInPool(execution, jobs ?? availableParallelism());
    const { name } = this.#manifest;
    const farm = { executor, name, attempt, runsPerJob, maxRunning: jobs, fileDelaySeconds };
    return runOnFarm(execution, farm);
  }

  #onEnd(entry: JournalEntry): void {
    const { replay, listener, stopOnFailure } = this.#options;
    const judged = judgeRun(this.#directory, this.#missing.get(entry.run)!, entry, replay);
    this.#record(entry.run, judged);
    listener?.onRunEnd(judged, this.#results);
    if (stopOnFailure && !judged.passed) this.#stop("failure");
    else if (this.#goal?.isReached(this.#results)) this.#stop("coverage");
  }

  #record(id: string, judged: JudgedRun): void {
    // A result that could not be read stays as it is, for the user to look at.
    if (judged.mishap !== undefined && judged.mishap.id !== "BAD_RESULT") {
      const { result } = runFiles(this.#directory, id);
      writeFileAtomic(result, `${JSON.stringify(judged.result, null, 2)}\n`);
    }
    this.#missing.delete(id);
    this.#goal?.noteEnd(judged.run);
    this.#results.add([judged], judged.database, this.#options.includeFailed ?? false);
  }

  #stop(reason: StopReason): void {
    this.#results.stoppedBy ??= reason;
    this.#stopping.abort();
  }
}
