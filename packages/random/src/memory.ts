import type { Int } from "./math/int.ts";

/**
 * The integers of the call in progress, by slot: first its constants and state, then its variables.
 * Solving never runs users' code, so one array serves every call. It starts with a bigint so that
 * V8 never changes how the elements are stored.
 */
export const values: Int[] = [0n];

export function reserveSlot(slot: number): void {
  while (values.length <= slot) values.push(0);
}

const CACHE_BYTES = 64 << 20;
let cachedBytes = 0;

/**
 * Counts roughly what is being added to the cache of plans. Nothing that is drawn may depend on
 * what the cache holds, or a seed would give a different run after another simulation.
 */
export function noteCached(bytes: number): void {
  cachedBytes += bytes;
}

/** If true, the caller must empty the cache. */
export function cacheOverflowed(): boolean {
  if (cachedBytes < CACHE_BYTES) return false;
  cachedBytes = 0;
  return true;
}

/** Notices when the values in some slots change. */
export class Watch {
  readonly #slots: readonly number[];
  readonly #seen: (Int | undefined)[];
  #fresh = true;

  constructor(slots: Iterable<number>) {
    this.#slots = [...new Set(slots)];
    this.#seen = this.#slots.map(() => undefined);
  }

  /** Whether any differs from what it was when this was last called. True the first time. */
  changed(): boolean {
    const slots = this.#slots;
    const seen = this.#seen;
    let changed = this.#fresh;
    this.#fresh = false;
    for (let i = 0; i < slots.length; i++) {
      const value = values[slots[i]!];
      if (value !== seen[i]) {
        seen[i] = value;
        changed = true;
      }
    }
    return changed;
  }

  key(): Int | string {
    return this.#seen.length === 1 ? this.#seen[0]! : this.#seen.join();
  }
}

const MEMO_ENTRIES = 256;

/** Remembers what was worked out for recent values of some slots. */
export class Memo<T extends object> {
  readonly #watch: Watch;
  readonly #compute: () => T;
  readonly #results = new Map<Int | string, T>();
  #latest: T | undefined;

  constructor(slots: Iterable<number>, compute: () => T) {
    this.#watch = new Watch(slots);
    this.#compute = compute;
  }

  get(): T {
    if (!this.#watch.changed() && this.#latest !== undefined) return this.#latest;
    // Cleared first, so that a computation that throws leaves no stale result behind.
    this.#latest = undefined;
    const key = this.#watch.key();
    let result = this.#results.get(key);
    if (result === undefined) {
      result = this.#compute();
      if (this.#results.size === MEMO_ENTRIES) this.#results.clear();
      this.#results.set(key, result);
    }
    return (this.#latest = result);
  }
}
