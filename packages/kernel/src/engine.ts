import { SignalError } from "./errors.ts";
import type { Scheduler } from "./scheduler.ts";
import type { SignalNode } from "./signal-node.ts";
import type { ReadonlySignal } from "./signal.ts";

/** Another simulator, which runs a design in step with the kernel. See `Simulation.attach`. */
export interface Engine {
  /**
   * Takes the present time and inputs, and writes the outputs. It is called after the processes
   * that an input's change woke have run, and before their writes are committed.
   */
  evaluate(): void;
  /**
   * The first tick after the present at which it has work of its own, or Infinity. It need not
   * look beyond `limit`, which is the next time at which anything else happens.
   */
  nextEvent(limit: number): number;
  close(): void;
}

/**
 * An engine's handle on a signal. Values are pairs of words, encoded as in `Logic`: signed 32-bit
 * numbers for a signal of up to 32 bits, and bigints for a wider one.
 */
export class EnginePort {
  readonly #node: SignalNode;

  /** @internal */
  constructor(node: SignalNode) {
    this.#node = node;
  }

  get aval(): number | bigint {
    return this.#node.aval;
  }

  get bval(): number | bigint {
    return this.#node.bval;
  }

  /** Whether a process has ever waited for an edge of the signal. */
  get isUsedAsClock(): boolean {
    return this.#node.isUsedAsClock;
  }

  /** Writes past {@link forbidWrites}. The words must have no bits beyond the signal's width. */
  write(aval: number | bigint, bval: number | bigint): void {
    this.#node.write(aval, bval, this.#node.scheduler.writes);
  }

  /** Like {@link write}, but committed ahead of other writes, as the edges of `clock()` are. */
  writeClock(aval: number | bigint, bval: number | bigint): void {
    this.#node.write(aval, bval, this.#node.scheduler.clockWrites);
  }

  /** Makes `set` on the signal an error that gives `reason`. */
  forbidWrites(reason: string): void {
    this.#node.route = () => {
      throw new SignalError(`${this.#node.name} cannot be written: ${reason}`);
    };
  }
}

/** What an attached engine uses to reach the kernel. */
export class EngineLink {
  /** @internal */
  readonly engine: Engine;
  readonly #scheduler: Scheduler;
  #isDue = false;
  #nextEvent = Infinity;

  /** @internal */
  constructor(scheduler: Scheduler, engine: Engine) {
    this.#scheduler = scheduler;
    this.engine = engine;
  }

  port(signal: ReadonlySignal<number | bigint>): EnginePort {
    return new EnginePort(signal as SignalNode);
  }

  /** Asks for one call of `evaluate` in this time step, however often it is asked. */
  requestEvaluation(): void {
    this.#isDue = this.#scheduler.hasEngineWork = true;
  }

  /** @internal */
  evaluateIfDue(): void {
    if (!this.#isDue) return;
    this.#isDue = false;
    this.engine.evaluate();
  }

  /** @internal */
  findNextEvent(limit: number): number {
    return (this.#nextEvent = this.engine.nextEvent(limit));
  }

  /** @internal */
  beginStep(): void {
    if (this.#nextEvent === this.#scheduler.ticks) this.requestEvaluation();
  }
}
