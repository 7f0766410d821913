// An entry point of its own, so that a worker starts without loading parsers and report writers.
export { serveRuns, type RunContext, type Runner } from "./execution/serve-runs.ts";
