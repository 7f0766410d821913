import { readFileSync } from "node:fs";
import { RegressionError } from "../errors.ts";
import { journalFile } from "./journal.ts";
import { runInPool } from "./pool.ts";
import type { JobsFile } from "./protocol.ts";

/** The body of one farm job. It supervises a worker as a local regression does, limits included. */
export async function runFarmJob(jobsFile: string, job: number): Promise<void> {
  const { setup, attempt, jobs } = JSON.parse(readFileSync(jobsFile, "utf8")) as JobsFile;
  const runs = jobs[job];
  if (runs === undefined) {
    throw new RegressionError(
      `The last argument must be a job's number, from 0 to ${jobs.length - 1}, but it is ${job}.`,
    );
  }
  const cancelled = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => cancelled.abort());
  const journal = journalFile(setup.directory, attempt, job);
  await runInPool({ setup: { ...setup, journal }, runs, signal: cancelled.signal, onEnd() {} }, 1);
  if (cancelled.signal.aborted) process.exitCode = 1;
}
