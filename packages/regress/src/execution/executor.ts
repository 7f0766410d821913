/** The jobs that a regression asks a farm for. Each makes some of the runs. */
export interface Jobs {
  /** Give every job this name. It is letters, digits and `-`, and is this regression's alone. */
  readonly name: string;
  readonly count: number;
  /** Job `n`, from 0 to `count - 1`, runs this with `n` added, in the present working folder. */
  readonly command: readonly string[];
  /** A shared folder for scripts and the jobs' own output. */
  readonly directory: string;
  /** The most jobs that should run at once, if the user set a limit. */
  readonly maxRunning: number | undefined;
  /** Aborted when the regression stops early. */
  readonly signal: AbortSignal;
  /** Optional. Tells how a job ended, such as "cancelled", to explain any runs that it left out. */
  ended(job: number, how: string): void;
}

/**
 * Runs jobs on a farm whose machines share the regression's folder.
 *
 * Results travel through that folder, never through the executor, so a mistake in one cannot make
 * a run pass: a run with no result once `run` has resolved fails as lost.
 */
export interface Executor {
  /** Resolves when no job is waiting or running any more, or soon after `jobs.signal` aborts. */
  run(jobs: Jobs): Promise<void>;
  /**
   * Cancels every job with this name, if there are any, and resolves when they have ended. Called
   * after an early stop, and before a resume for the jobs that a killed regression left behind.
   */
  cancel(name: string): Promise<void>;
}
