/** Keeps a recurring job, such as working out a huge model's coverage, to a tenth of the time. */
export class Throttle {
  readonly #freeMilliseconds: number;
  #readyAt = 0;

  /** A job that takes less than `freeMilliseconds` is never put off. */
  constructor(freeMilliseconds: number) {
    this.#freeMilliseconds = freeMilliseconds;
  }

  /** Gives undefined, without calling `job`, if it is too soon. */
  attempt<T>(job: () => T): T | undefined {
    const start = performance.now();
    if (start < this.#readyAt) return undefined;
    const result = job();
    const cost = performance.now() - start;
    this.#readyAt = cost < this.#freeMilliseconds ? 0 : start + 10 * cost;
    return result;
  }
}
