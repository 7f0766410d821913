import { on } from "node:events";
import { mkdirSync, rmSync, writeSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import { RegressionError } from "../errors.ts";
import { runFiles } from "../layout.ts";
import { runId, type RunSpec } from "../run-spec.ts";
import { runFarmJob } from "./farm-job.ts";
import { appendEntry } from "./journal.ts";
import type { IdleMessage, WorkerSetup } from "./protocol.ts";
import { moveOutput } from "./run-log.ts";
import { startWatchdog } from "./watchdog.ts";

export interface RunContext {
  /** An empty folder, in which the run must leave `result.json` and `coverage.json`. */
  readonly outDir: string;
  /** Adds a line to the run's log. */
  readonly output: (text: string) => void;
}

/** Makes one run. Whether it passed is read from its `result.json`, not from what this returns. */
export type Runner = (run: RunSpec, context: RunContext) => unknown;

/**
 * The whole body of a worker module: loads the bench once, then makes runs until there are no more.
 * The regression starts that module itself, both for its workers and for its farm jobs.
 */
export async function serveRuns(load: (bench: string) => Runner | Promise<Runner>): Promise<void> {
  const [role, ...args] = process.argv.slice(2);
  if (role === "job") return runFarmJob(args[0]!, Number(args[1]));
  if (role !== "worker") {
    throw new RegressionError("This module is started by a regression. Use `ovm regress`.");
  }
  const setup = JSON.parse(args[0]!) as WorkerSetup;
  const log = args[1]!;
  const memoryLimit = setup.memoryLimitMegabytes * 2 ** 20;
  startWatchdog(Number(args[2]), memoryLimit);
  process.on("uncaughtException", crash).on("unhandledRejection", crash);
  process.on("disconnect", () => process.exit());

  const sayIdle = (): void => {
    const bloated = process.memoryUsage.rss() > memoryLimit / 2;
    process.send!({ ovmWorker: "idle", bloated } satisfies IdleMessage);
  };
  const runner = await load(setup.bench);
  const requests = on(process, "message") as AsyncIterable<[RunSpec]>;
  sayIdle();
  for await (const [run] of requests) {
    const id = runId(run);
    const files = runFiles(setup.directory, id);
    // Files from an interrupted attempt must not be taken for this one's.
    rmSync(files.folder, { recursive: true, force: true });
    mkdirSync(files.folder, { recursive: true });
    await runner(run, { outDir: files.folder, output });
    // Lets a rejection that the run left unhandled fail this run rather than the next.
    await setImmediate();
    moveOutput(log, files.log);
    appendEntry(setup.journal, { run: id });
    sayIdle();
  }
}

function output(text: string): void {
  writeSync(1, `${text}\n`);
}

function crash(error: unknown): never {
  output(`Uncaught ${inspect(error)}`);
  process.exit(1);
}
