/** An error or fatal that a run reported. */
export interface RunFailure {
  severity: "INFO" | "WARNING" | "ERROR" | "FATAL";
  id: string;
  /** The full name of the reporter. */
  name: string;
  text: string;
  time: number;
  location?: { file: string; line: number };
}

/** The content of a run's `result.json`. */
export interface RunResult {
  formatVersion: 1;
  test: string;
  seed: number;
  passed: boolean;
  /** Simulated time at the end, in `timeUnit`. */
  time: number;
  timeUnit: string;
  simulator: string;
  counts: { INFO: number; WARNING: number; ERROR: number; FATAL: number };
  /** The number of reports with each message ID. */
  ids: Record<string, number>;
  /** The first few errors and fatals, oldest first. */
  failures: RunFailure[];
  /** True if the run was stopped from outside, so that it has no verdict. */
  interrupted: boolean;
  wallSeconds: number;
  /** The shell command that runs it again. */
  replay: string;
}
