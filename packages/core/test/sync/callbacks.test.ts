import { Callback, Callbacks } from "@ovm-ts/core";
import { currentSimulation, delay, type Task } from "@ovm-ts/kernel";
import { describe, expect, it } from "vitest";
import { bench, idsOf, logOf } from "../objects/bench.ts";

class Hook extends Callback {
  readonly size: number;

  constructor(size: number) {
    super();
    this.size = size;
  }

  *stall(ended: string[]): Task {
    yield* delay(this.size);
    ended.push(`${this.size}@${currentSimulation().now}`);
  }
}

function withHooks(...sizes: number[]) {
  const callbacks = new Callbacks<object, Hook>();
  const owner = { fullName: "env.driver" };
  const hooks = sizes.map((size) => new Hook(size));
  for (const hook of hooks) callbacks.addCb(owner, hook);
  const called = (): number[] => {
    const seen: number[] = [];
    callbacks.invoke(owner, (hook) => seen.push(hook.size));
    return seen;
  };
  return { callbacks, owner, hooks, called };
}

describe("Callbacks", () => {
  it("keeps an ordered list for each owner (SYNC-5)", () => {
    const { callbacks, owner, hooks, called } = withHooks(1, 2, 3);
    callbacks.addCb(owner, new Hook(0), false);
    callbacks.addCb({}, new Hook(9));
    callbacks.deleteCb(owner, hooks[1]!);
    expect(called()).toEqual([0, 1, 3]);
  });

  it("skips a disabled callback, which keeps its place (SYNC-5)", () => {
    const { hooks, called } = withHooks(1, 2, 3);
    hooks[1]!.callbackMode = false;
    expect(called()).toEqual([1, 3]);
    hooks[1]!.callbackMode = true;
    expect(called()).toEqual([1, 2, 3]);
  });

  it("warns of a duplicate and of deleting a stranger (SYNC-5)", () => {
    const { callbacks, owner, hooks, called } = withHooks(1);
    const log = logOf(() => {
      callbacks.addCb(owner, hooks[0]!);
      callbacks.deleteCb(owner, new Hook(1));
    });
    expect(idsOf(log)).toEqual(["WARNING CBRGED", "WARNING CBNTFD"]);
    expect(log[0]).toContain("env.driver already has this Hook");
    expect(called()).toEqual([1]);
  });

  it("stops at the first enabled callback that returns the chosen value (SYNC-5)", () => {
    const { callbacks, owner, hooks } = withHooks(1, 2, 3, 4, 5);
    hooks[1]!.callbackMode = false;
    const seen: number[] = [];
    const isEven = (hook: Hook): boolean => (seen.push(hook.size), hook.size % 2 === 0);
    expect(callbacks.invokeUntil(owner, true, isEven)).toBe(true);
    expect(seen).toEqual([1, 3, 4]);
    expect(callbacks.invokeUntil(owner, 6, (hook) => hook.size)).toBe(false);
  });

  it.each([
    ["invokeConcurrently", ["10@10", "30@30"], 30],
    ["invokeInTurn", ["30@30", "10@40"], 40],
  ] as const)("waits in %s for every enabled callback (SYNC-5)", (form, expected, time) => {
    const { callbacks, owner, hooks } = withHooks(30, 99, 10);
    hooks[1]!.callbackMode = false;
    const { sim } = bench();
    const ended: string[] = [];
    sim.run({ until: sim.spawn(() => callbacks[form](owner, (hook) => hook.stall(ended))) });
    expect([ended, sim.now]).toEqual([expected, time]);
  });

  it("refuses to drop a hook that is a generator", () => {
    const { callbacks, owner } = withHooks(1);
    expect(() => callbacks.invoke(owner, (hook) => hook.stall([]))).toThrow(/invokeInTurn/);
  });
});
