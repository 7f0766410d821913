export { defineBench } from "./bench.ts";
export type {
  Bench,
  BenchContext,
  BenchDefinition,
  DesignParameters,
  ModelContext,
  SimulatorName,
} from "./bench.ts";
export { UsageError } from "./errors.ts";
export { loadBench } from "./load-bench.ts";
export { runBench, type RunBenchOptions } from "./run-bench.ts";
