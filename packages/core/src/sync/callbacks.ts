import { all, OvmError, tracked, type Task } from "@ovm-ts/kernel";
import { reportWarning } from "@ovm-ts/reporting";

/** The base of the hooks that an object offers. Its users extend your subclass of this. */
export class Callback {
  /** While false, the callback keeps its place and is skipped. */
  callbackMode = true;
}

const NONE: readonly never[] = [];

/**
 * For each owner, an ordered list of callbacks. Make one for a kind of callback, beside its class.
 * The lists live as long as their owners, so simulations do not share them.
 */
export class Callbacks<Owner extends object, C extends Callback> {
  // A list is replaced, never changed, so that a callback may add or delete one while it runs.
  readonly #lists = new WeakMap<Owner, readonly C[]>();

  addCb(owner: Owner, callback: C, append = true): void {
    const list = this.get(owner);
    if (list.includes(callback)) {
      reportWarning("CBRGED", `${nameOf(owner)} already has this ${nameOf(callback)}.`);
    } else {
      this.#lists.set(owner, append ? [...list, callback] : [callback, ...list]);
    }
  }

  deleteCb(owner: Owner, callback: C): void {
    const others = this.get(owner).filter((other) => other !== callback);
    if (others.length === this.get(owner).length) {
      reportWarning("CBNTFD", `${nameOf(owner)} has no such ${nameOf(callback)} to delete.`);
    }
    this.#lists.set(owner, others);
  }

  /** The owner's callbacks in order, the disabled ones too. */
  get(owner: Owner): readonly C[] {
    return this.#lists.get(owner) ?? NONE;
  }

  /** Calls each enabled callback, in order. They must not wait. */
  invoke(owner: Owner, call: (callback: C) => void): void {
    for (const callback of this.get(owner)) {
      if (callback.callbackMode) refuseTask(call(callback), callback);
    }
  }

  /** Calls the enabled callbacks until one returns `value`, and gives whether one did. */
  invokeUntil<V>(owner: Owner, value: V, call: (callback: C) => V): boolean {
    for (const callback of this.get(owner)) {
      if (callback.callbackMode && refuseTask(call(callback), callback) === value) return true;
    }
    return false;
  }

  /** Runs a task of each enabled callback, one after another. */
  invokeInTurn(owner: Owner, call: (callback: C) => Task): Task {
    return tracked("Callbacks.invokeInTurn()", this.#inTurn(owner, call));
  }

  /** Runs a task of each enabled callback side by side, and waits for them all. */
  invokeConcurrently(owner: Owner, call: (callback: C) => Task): Task {
    return tracked("Callbacks.invokeConcurrently()", this.#concurrently(owner, call));
  }

  *#inTurn(owner: Owner, call: (callback: C) => Task): Task {
    for (const callback of this.get(owner)) if (callback.callbackMode) yield* call(callback);
  }

  *#concurrently(owner: Owner, call: (callback: C) => Task): Task {
    const enabled = this.get(owner).filter((callback) => callback.callbackMode);
    yield* all(...enabled.map((callback) => () => call(callback)));
  }
}

function nameOf(object: { fullName?: unknown } | object): string {
  return "fullName" in object ? String(object.fullName) : object.constructor.name;
}

/** A generator that nobody runs would skip the callback without a word. */
function refuseTask<V>(result: V, callback: Callback): V {
  if ((result as Partial<Generator> | undefined)?.throw === undefined) return result;
  throw new OvmError(
    `A hook of ${nameOf(callback)} is a generator, which this call would never run. ` +
      `Use "yield* callbacks.invokeInTurn(...)" or invokeConcurrently.`,
  );
}
