import { OvmError, tracked, WaitQueue, type Task } from "@ovm-ts/kernel";

/** The processes that will be freed together. */
interface Crowd {
  readonly queue: WaitQueue;
  size: number;
}

/** Holds processes back until enough of them are waiting. */
export class Barrier {
  readonly name: string;
  #threshold = 0;
  #autoReset = true;
  #isOpen = false;
  #crowd = this.#newCrowd();

  constructor(name = "(unnamed)", threshold = 0) {
    this.name = name;
    this.setThreshold(threshold);
  }

  get threshold(): number {
    return this.#threshold;
  }

  /** A process that is killed while it waits no longer counts. */
  get numWaiters(): number {
    return this.#crowd.size;
  }

  /** Waits until `threshold` processes are here. The last to come goes on without waiting. */
  waitFor(): Task {
    return tracked("Barrier.waitFor()", this.#waitFor());
  }

  /** A threshold at or below the number of waiters frees them. */
  setThreshold(threshold: number): void {
    if (!Number.isSafeInteger(threshold) || threshold < 0) {
      throw new OvmError(
        `The threshold of barrier ${this.name} must be a whole number from 0 up, ` +
          `but it is ${threshold}.`,
      );
    }
    this.#threshold = threshold;
    if (this.numWaiters > 0 && this.numWaiters >= threshold) this.#reachThreshold();
  }

  /** With false, the barrier stays open from when its threshold is reached until it is reset. */
  setAutoReset(autoReset: boolean): void {
    this.#autoReset = autoReset;
    this.#isOpen &&= !autoReset;
  }

  /** Closes the barrier and counts from zero. Without `wakeup`, the waiters wait for ever. */
  reset(wakeup = true): void {
    if (wakeup) this.#crowd.queue.wakeAll();
    this.#crowd = this.#newCrowd();
    this.#isOpen = false;
  }

  *#waitFor(): Task {
    if (this.#isOpen) return;
    const crowd = this.#crowd;
    if (crowd.size + 1 >= this.#threshold) return this.#reachThreshold();
    crowd.size++;
    try {
      yield* crowd.queue.wait();
    } finally {
      crowd.size--;
    }
  }

  #reachThreshold(): void {
    this.reset();
    this.#isOpen = !this.#autoReset;
  }

  #newCrowd(): Crowd {
    const describe = (): string =>
      this.#crowd === crowd
        ? `barrier ${this.name}, which has ${crowd.size} of ${this.#threshold} processes`
        : `barrier ${this.name}, whose reset(false) has abandoned the wait`;
    const crowd: Crowd = { queue: new WaitQueue(describe), size: 0 };
    return crowd;
  }
}
