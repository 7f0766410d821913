import { othersIdle, SimulationLocal, type Task } from "@ovm-ts/kernel";

/** Those that are settling at one rank. */
class Tier {
  settlers = 0;
  /** How often one has begun to wait. It stands still if they are all suspended. */
  waits = 0;
}

/**
 * Orders the sequencers that are letting zero-time activity settle at the same moment.
 *
 * An item from an upper layer may become a request on a lower one, and a blocking pull may feed a
 * `tryNextItem`. So each settles only after all those of a higher rank have.
 */
export class Settling {
  readonly #tiers: Tier[] = [];
  readonly #aboveAll = new Tier();

  static rank(layer: number, isBlocking: boolean): number {
    return 2 * layer + (isBlocking ? 1 : 0);
  }

  enter(rank: number): void {
    while (this.#tiers.length <= rank) this.#tiers.push(new Tier());
    const tier = this.#tiers[rank]!;
    tier.settlers++;
    tier.waits++;
  }

  leave(rank: number): void {
    this.#tiers[rank]!.settlers--;
  }

  isOutranked(rank: number): boolean {
    const tiers = this.#tiers;
    for (let above = rank + 1; above < tiers.length; above++) {
      if (tiers[above]!.settlers > 0) return true;
    }
    return this.#aboveAll.settlers > 0;
  }

  /** Waits until the higher ranks have settled, or are getting no further. */
  *giveWay(rank: number): Task {
    let seen = -1;
    while (this.isOutranked(rank)) {
      const waits = this.#waitsAbove(rank);
      if (waits === seen) return;
      seen = waits;
      const tier = this.#tiers[rank];
      if (tier !== undefined) tier.waits++;
      yield* othersIdle();
    }
  }

  /** Lets zero-time activity settle, and keeps every sequencer from arbitrating until then. */
  *beforeAnyArbitration(): Task {
    const tier = this.#aboveAll;
    tier.settlers++;
    tier.waits++;
    try {
      yield* othersIdle();
    } finally {
      tier.settlers--;
    }
  }

  #waitsAbove(rank: number): number {
    const above = this.#tiers.slice(rank + 1);
    return above.reduce((sum, { waits }) => sum + waits, this.#aboveAll.waits);
  }
}

export const settling = new SimulationLocal("A sequencer", () => new Settling());
