import { MAX_TICKS, OvmError } from "@ovm-ts/kernel";
import type { Engine, EngineLink, Simulation } from "@ovm-ts/kernel";

/**
 * A timer that rings only if something else would take time up to it or past it.
 *
 * A process in `delay()` would not do: it is work, so a testbench in which nothing else can ever
 * run would jump to the timeout instead of being found stuck. The leading engine is told when the
 * next other event is, and can decline to be the only one.
 */
export class Alarm implements Engine {
  readonly #simulation: Simulation;
  readonly #ring: () => void;
  #ticks = Infinity;
  #link: EngineLink | undefined;
  #leads = false;

  constructor(simulation: Simulation, ring: () => void) {
    this.#simulation = simulation;
    this.#ring = ring;
  }

  /** Replaces the time that was set before, which must be ahead. Infinity switches it off. */
  set(ticks: number): void {
    this.#ticks = ticks > MAX_TICKS ? Infinity : ticks;
    // An engine costs a call in every time step, so a run without a timeout goes without.
    if (this.#link === undefined && this.#ticks !== Infinity) this.#attach();
    if (this.#link !== undefined) this.#link.nextEvent = this.#leads ? Infinity : this.#ticks;
  }

  evaluate(): void {
    const isDue = this.#simulation.ticks >= this.#ticks;
    this.set(isDue ? Infinity : this.#ticks);
    if (isDue) this.#ring();
  }

  catchUp(): void {}

  close(): void {}

  #attach(): void {
    this.#link = this.#simulation.attach(this);
    try {
      this.#link.lead((next) => (next === Infinity ? Infinity : this.#ticks));
      this.#leads = true;
    } catch (error) {
      // A design leads already. It cannot tell whether it has events left, so a plain timer does.
      if (!(error instanceof OvmError)) throw error;
    }
  }
}
