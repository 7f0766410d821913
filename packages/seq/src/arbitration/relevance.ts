import { currentSimulation, race, type Task } from "@ovm-ts/kernel";
import type { Arbiter } from "./arbiter.ts";

const MAX_FRUITLESS_RETURNS = 10;

/** Waits, when no request is eligible, for something that may make one so. */
export class RelevanceWatch {
  readonly #arbiter: Arbiter;
  #ticks = -1;
  #fruitlessReturns = 0;

  constructor(arbiter: Arbiter) {
    this.#arbiter = arbiter;
  }

  /** An arbitration has found a winner. */
  noteSuccess(): void {
    this.#fruitlessReturns = 0;
  }

  /** Ends when the queue or the locks change, or when any `waitForRelevant` returns. */
  *wait(): Task {
    const arbiter = this.#arbiter;
    const { ticks } = currentSimulation();
    const sequences = [...new Set(arbiter.unblockedItems().map((item) => item.sequence))];
    if (ticks !== this.#ticks) this.#fruitlessReturns = 0;
    if (this.#fruitlessReturns > MAX_FRUITLESS_RETURNS) {
      arbiter.host.reportFatal(
        "SEQRELEVANTLOOP",
        `waitForRelevant() has returned ${this.#fruitlessReturns} times in this time step, and ` +
          `isRelevant() is still false in ${sequences.map((each) => each.fullName).join(", ")}. ` +
          `Make waitForRelevant() wait until isRelevant() can be true.`,
      );
      return yield* arbiter.changed.wait();
    }
    const watches = sequences.map((sequence) => {
      return function* waitForRelevant(): Task<true> {
        yield* sequence.waitForRelevant();
        return true;
      };
    });
    if (yield* race(arbiter.changed.wait(), ...watches)) this.#countReturn();
  }

  #countReturn(): void {
    const { ticks } = currentSimulation();
    this.#fruitlessReturns = ticks === this.#ticks ? this.#fruitlessReturns + 1 : 1;
    this.#ticks = ticks;
  }
}
