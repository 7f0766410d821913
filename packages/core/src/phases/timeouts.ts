import type { Simulation } from "@ovm-ts/kernel";

const DEFAULT_END_SECONDS = 9200;

/** When a phase that takes time must end at the latest. All times here are in ticks. */
export class Timeouts {
  /** From the start of the phase. 0 is the default. */
  phase = 0;
  /** Given to `runTest`, which outranks what the testbench sets. */
  imposed = 0;
  /** From the stop request. 0 is the default. */
  stop = 0;

  readonly #defaultEnd: number;

  constructor({ timescale }: Simulation) {
    // In ps or finer this is beyond the last tick, and so never comes.
    const ticksPerSecond = timescale.toTicks(1, "s");
    this.#defaultEnd = DEFAULT_END_SECONDS * ticksPerSecond;
  }

  phaseDeadline(startedAt: number): number {
    const length = this.imposed || this.phase;
    return length > 0 ? startedAt + length : this.#defaultEnd;
  }

  stopDeadline(requestedAt: number | undefined): number {
    if (requestedAt === undefined) return Infinity;
    return this.stop > 0 ? requestedAt + this.stop : this.#defaultEnd;
  }
}
