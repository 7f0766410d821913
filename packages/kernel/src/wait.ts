import { context, currentProcess } from "./context.ts";
import type { Process } from "./process.ts";
import { captureStack } from "./source-location.ts";
import type { Suspension, Task } from "./task.ts";
import type { LedgerEntry } from "./wait-ledger.ts";

export const SUSPENSION = {} as Suspension;

/** Sent into a process to resume it. `yield*` sends undefined to begin a wait. */
export const RESUME = {};

/** Sent into a waiting process to learn where it stands, without resuming it. */
export interface Probe {
  stack?: Error;
}

export const SUSPENDED: IteratorYieldResult<Suspension> = { done: false, value: SUSPENSION };
export const DONE: IteratorReturnResult<void> = { done: true, value: undefined };

/**
 * The only thing that really suspends a process.
 *
 * It is its own iterator and has no state: what `next` receives tells beginning from resuming. So
 * one object serves any number of processes, and waiting on it allocates nothing.
 */
export abstract class Wait<T = void> implements Task<T>, LedgerEntry {
  held = false;

  abstract describe(): string;

  /** Puts `process` where whatever it waits for will find it. */
  protected abstract park(process: Process): void;

  protected abstract outcome(): IteratorResult<Suspension, T>;

  [Symbol.iterator](): Iterator<Suspension, T, unknown> {
    context.ledger.started(this);
    return this;
  }

  next(token?: unknown): IteratorResult<Suspension, T> {
    if (token === RESUME) return this.outcome();
    if (token === undefined) {
      const process = context.process ?? currentProcess(`Waiting for ${this.describe()}`);
      this.park(process);
      process.wait = this;
    } else {
      (token as Probe).stack = captureStack();
    }
    return SUSPENDED;
  }
}
