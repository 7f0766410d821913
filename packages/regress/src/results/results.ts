import {
  coverageFigures,
  CoverageMerger,
  CoverageRanker,
  type AssertionRecord,
  type CoverageDatabase,
  type Ranking,
} from "@ovm-ts/coverage";
import type { RunSpec } from "../run-spec.ts";
import type { RunOutcome } from "./outcome.ts";
import { Throttle } from "./throttle.ts";

export type Verdict = "passed" | "failed" | "incomplete";

/** Why a regression ended before its last run. */
export type StopReason = "interrupt" | "failure" | "coverage";

/** The total coverage after so many runs had been merged. */
export type CurvePoint = readonly [runs: number, coverage: number];

/** Null without a covergroup, where the formula's 100 would read as success. */
export function totalCoverage(database: CoverageDatabase): number | null {
  const { types, coverage } = coverageFigures(database);
  return types.some((type) => !type.isEmpty) ? coverage : null;
}

/** The verdicts and coverage of many runs. It keeps sums, and never a run's database. */
export class Results {
  readonly outcomes: RunOutcome[] = [];
  /** The runs that were asked for and have not ended. */
  notRun: readonly RunSpec[] = [];
  stoppedBy: StopReason | undefined;
  /** The bench's file, if the runs are all of one known bench. */
  bench: string | undefined;
  passed = 0;
  failed = 0;
  /** How many failed runs' coverage is not in {@link merged}. */
  leftOut = 0;

  readonly #counted: CoverageRanker<readonly RunSpec[]> | CoverageMerger;
  readonly #uncounted = new CoverageMerger();
  readonly #curve: CurvePoint[] = [];
  readonly #curveThrottle = new Throttle(100);
  #mergedRuns = 0;
  #merged: CoverageDatabase | undefined;

  /** Without `ranked`, memory does not grow with the runs' bins, but there is no ranking or curve. */
  constructor({ ranked = true }: { ranked?: boolean } = {}) {
    this.#counted = ranked ? new CoverageRanker() : new CoverageMerger();
  }

  /** Adds the runs of one coverage file, or a run that left none. */
  add(
    outcomes: readonly RunOutcome[],
    database: CoverageDatabase | undefined,
    includeFailed: boolean,
  ): void {
    const failed = outcomes.filter(({ passed }) => !passed).length;
    for (const { run, passed, result, log } of outcomes)
      this.outcomes.push({ run, passed, result, log });
    this.failed += failed;
    this.passed += outcomes.length - failed;
    if (database === undefined) return;
    if (failed > 0 && !includeFailed) {
      this.leftOut += failed;
      this.#uncounted.add(database);
      return;
    }
    this.#counted.add(
      database,
      outcomes.map(({ run }) => run),
    );
    this.#merged = undefined;
    this.#mergedRuns += Math.max(1, outcomes.length);
    // Points get further apart, because working out the figures costs far more than a merge.
    const due = this.#mergedRuns >= 1.15 * (this.#curve.at(-1)?.[0] ?? 0);
    if (due && this.#counted instanceof CoverageRanker) {
      this.#curveThrottle.attempt(() => this.#curve.push(this.#point()));
    }
  }

  get verdict(): Verdict {
    if (this.failed > 0) return "failed";
    const cutShort = this.notRun.length > 0 && this.stoppedBy !== "coverage";
    return cutShort || this.passed === 0 ? "incomplete" : "passed";
  }

  /** A recent total, which costs nothing to ask for. */
  get recentCoverage(): number | undefined {
    return this.#curve.at(-1)?.[1];
  }

  merged(): CoverageDatabase {
    const counted = this.#counted;
    return (this.#merged ??=
      counted instanceof CoverageRanker ? counted.merged() : counted.result());
  }

  /** The merge of the runs that were left out. */
  mergedLeftOut(): CoverageDatabase {
    return this.#uncounted.result();
  }

  /** The counts of each assertion. A failure shows even if its run's coverage is left out. */
  assertions(): AssertionRecord[] {
    const none = { passes: 0, vacuous: 0, disabled: 0, pending: 0 };
    const totals = new Map(this.merged().assertions.map((it) => [`${it.kind} ${it.name}`, it]));
    for (const leftOut of this.mergedLeftOut().assertions) {
      const key = `${leftOut.kind} ${leftOut.name}`;
      const counted = totals.get(key) ?? { ...leftOut, ...none, failures: 0 };
      totals.set(key, { ...counted, failures: counted.failures + leftOut.failures });
    }
    return [...totals.values()];
  }

  /** In the order in which the runs were added. */
  curve(): CurvePoint[] {
    const last = this.#curve.at(-1);
    return last && last[0] < this.#mergedRuns ? [...this.#curve, this.#point()] : [...this.#curve];
  }

  /** Each pick's source is the runs that it takes to repeat it. */
  rank(): Ranking<readonly RunSpec[]> {
    if (this.#counted instanceof CoverageRanker) return this.#counted.rank();
    throw new TypeError("These results were gathered with { ranked: false }.");
  }

  #point(): CurvePoint {
    return [this.#mergedRuns, totalCoverage(this.merged()) ?? 0];
  }
}
