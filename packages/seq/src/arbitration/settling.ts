import { othersIdle, SimulationLocal, type Task } from "@ovm-ts/kernel";

/**
 * Orders the sequencers that are letting zero-time activity settle at the same moment.
 *
 * An item from an upper layer may become a request on a lower one, and a blocking pull may feed a
 * `tryNextItem`. So each settles only after all those of a higher rank have.
 */
export class Settling {
  readonly #counts: number[] = [];
  #aheadOfAll = 0;

  static rank(layer: number, isBlocking: boolean): number {
    return 2 * layer + (isBlocking ? 1 : 0);
  }

  enter(rank: number): void {
    while (this.#counts.length <= rank) this.#counts.push(0);
    this.#counts[rank]!++;
  }

  leave(rank: number): void {
    this.#counts[rank]!--;
  }

  /** Lets zero-time activity settle, and keeps every sequencer from arbitrating until then. */
  *beforeAnyArbitration(): Task {
    this.#aheadOfAll++;
    try {
      yield* othersIdle();
    } finally {
      this.#aheadOfAll--;
    }
  }

  isOutranked(rank: number): boolean {
    if (this.#aheadOfAll > 0) return true;
    const counts = this.#counts;
    for (let above = rank + 1; above < counts.length; above++) if (counts[above]! > 0) return true;
    return false;
  }
}

export const settling = new SimulationLocal("A sequencer", () => new Settling());
