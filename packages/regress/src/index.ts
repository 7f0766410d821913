export type { RunFailure, RunResult } from "./run-result.ts";
