import { totalCoverage, type Results } from "./results/results.ts";
import { describeVariant, type RunSpec } from "./run-spec.ts";

function kindOf(run: RunSpec): string {
  return `${run.test}\n${describeVariant(run)}`;
}

/** Decides when a regression has enough coverage to stop. */
export class CoverageGoal {
  readonly #percent: number;
  readonly #untried: Set<string>;
  #nextLook = 0;

  constructor(percent: number, runs: readonly RunSpec[]) {
    this.#percent = percent;
    this.#untried = new Set(runs.map(kindOf));
  }

  noteEnd(run: RunSpec): void {
    this.#untried.delete(kindOf(run));
  }

  isReached(results: Results): boolean {
    // A test that has not run yet may bring covergroups of its own, which would lower the total.
    if (this.#untried.size > 0 || performance.now() < this.#nextLook) return false;
    const start = performance.now();
    const coverage = totalCoverage(results.merged());
    // Looking takes at most a tenth of the time, however short the runs and large the model.
    this.#nextLook = start + 10 * (performance.now() - start);
    return coverage !== null && coverage >= this.#percent;
  }
}
