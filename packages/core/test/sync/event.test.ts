import { EventPool, OvmEvent, type EventCallback } from "@ovm-ts/core";
import { delay, DroppedWaitError, type Task } from "@ovm-ts/kernel";
import { describe, expect, it } from "vitest";
import { bench, idsOf, logOf } from "../objects/bench.ts";

/** Runs one process for each wait, and notes when each returned and with what. */
function watch(waits: Record<string, () => Task<unknown>>, script: () => Task) {
  const { sim } = bench();
  const returned: Record<string, [time: number, value: unknown]> = {};
  for (const [name, wait] of Object.entries(waits)) {
    sim.spawn(function* () {
      const value = yield* wait();
      returned[name] = [sim.now, value];
    });
  }
  sim.spawn(script);
  sim.run();
  return { sim, returned };
}

function* after<T>(time: number, wait: () => Task<T>): Task<T> {
  yield* delay(time);
  yield* delay(0);
  return yield* wait();
}

describe("OvmEvent", () => {
  it("wakes its waiters, and keeps the time and data of the trigger (SYNC-1)", () => {
    const event = new OvmEvent<string>("go");
    expect([event.isOn, event.isOff, event.triggerTime]).toEqual([false, true, -1]);
    const { returned } = watch(
      { plain: () => event.waitTrigger(), data: () => event.waitTriggerData() },
      function* () {
        yield* delay(5);
        expect(event.numWaiters).toBe(2);
        event.trigger("first");
        expect(event.numWaiters).toBe(0);
        event.trigger("second");
      },
    );
    expect(returned.plain![0]).toBe(5);
    expect(returned.data).toEqual([5, "first"]);
    expect([event.isOn, event.triggerTime, event.triggerData]).toEqual([true, 5, "second"]);
  });

  it("counts a trigger earlier in the time step only for the persistent waits (SYNC-1)", () => {
    const event = new OvmEvent<string>();
    const { returned } = watch(
      {
        next: () => after(5, () => event.waitTriggerData()),
        sameStep: () => after(5, () => event.waitPtrigger()),
        sameStepData: () => after(5, () => event.waitPtriggerData()),
        laterStep: () => after(6, () => event.waitPtriggerData()),
      },
      function* () {
        yield* delay(5);
        event.trigger("at 5");
        yield* delay(5);
        event.trigger("at 10");
      },
    );
    expect(returned).toMatchObject({
      next: [10, "at 10"],
      sameStepData: [5, "at 5"],
      laterStep: [10, "at 10"],
    });
    expect(returned.sameStep![0]).toBe(5);
  });

  it("returns from waitOn and waitOff at once when it is already so (SYNC-1)", () => {
    const event = new OvmEvent();
    const { returned } = watch(
      {
        alreadyOff: () => event.waitOff(),
        on: () => event.waitOn(),
        alreadyOn: () => after(7, () => event.waitOn()),
        off: () => after(7, () => event.waitOff()),
      },
      function* () {
        yield* delay(5);
        event.trigger();
        yield* delay(5);
        expect(event.numWaiters).toBe(1);
        event.reset();
      },
    );
    const times = Object.entries(returned).map(([name, [time]]) => `${name}@${time}`);
    expect(times).toEqual(["alreadyOff@0", "on@5", "alreadyOn@7", "off@10"]);
  });

  it("clears everything on reset, and says in a hang whom it abandoned (SYNC-1)", () => {
    const event = new OvmEvent<number>("go");
    const { sim, returned } = watch(
      { late: () => after(1, () => event.waitTrigger()) },
      function* () {
        event.trigger(7);
        yield* delay(5);
        event.reset();
        expect(event).toMatchObject({ isOn: false, triggerTime: -1, numWaiters: 0 });
        expect(event.triggerData).toBeUndefined();
        event.trigger(8);
      },
    );
    expect(returned).toEqual({});
    expect(sim.describeWaits()).toContain("event go, whose reset() has abandoned the wait");
  });

  it("wakes the trigger waiters on a reset with wakeup (SYNC-1)", () => {
    const event = new OvmEvent<number>();
    const { returned } = watch({ data: () => event.waitTriggerData() }, function* () {
      yield* delay(5);
      event.reset(true);
    });
    expect(returned.data).toEqual([5, undefined]);
    expect(event.isOff).toBe(true);
  });

  it("does not count a waiter that was killed (SYNC-1)", () => {
    const { sim } = bench();
    const event = new OvmEvent();
    const waiter = sim.spawn(() => event.waitTrigger());
    sim.run();
    expect(event.numWaiters).toBe(1);
    waiter.kill();
    expect(event.numWaiters).toBe(0);
  });

  it("makes a forgotten yield* an error", () => {
    const { sim } = bench();
    sim.spawn(function* () {
      new OvmEvent().waitOn();
    });
    expect(() => sim.run()).toThrow(DroppedWaitError);
  });
});

describe("event callbacks", () => {
  function noting(calls: string[], name: string, cancels = false): EventCallback<number> {
    return {
      preTrigger: (event, data) => (calls.push(`pre ${name} ${data} ${event.isOn}`), cancels),
      postTrigger: (event) => calls.push(`post ${name} ${event.triggerData} ${event.isOn}`),
    };
  }

  it("run in order, and postTrigger sees the new state (SYNC-2)", () => {
    const calls: string[] = [];
    logOf(() => {
      const event = new OvmEvent<number>();
      event.addCallback(noting(calls, "b"));
      event.addCallback(noting(calls, "a"), false);
      event.trigger(3);
    });
    expect(calls).toEqual(["pre a 3 false", "pre b 3 false", "post a 3 true", "post b 3 true"]);
  });

  it("are all asked, and any one cancels the trigger until it is deleted (SYNC-2)", () => {
    const calls: string[] = [];
    const event = new OvmEvent<number>();
    const veto = noting(calls, "veto", true);
    event.addCallback(veto);
    event.addCallback(noting(calls, "other"));
    const { returned } = watch({ data: () => event.waitTriggerData() }, function* () {
      event.trigger(1);
      expect(calls).toEqual(["pre veto 1 false", "pre other 1 false"]);
      expect(event.isOn).toBe(false);
      yield* delay(5);
      event.deleteCallback(veto);
      event.trigger(2);
    });
    expect(returned.data).toEqual([5, 2]);
  });

  it("warn of a duplicate, which runs once, and of deleting a stranger (SYNC-2)", () => {
    const calls: string[] = [];
    const log = logOf(() => {
      const event = new OvmEvent<number>();
      const callback = noting(calls, "a");
      event.addCallback(callback);
      event.addCallback(callback);
      event.deleteCallback({});
      event.trigger(1);
    });
    expect(idsOf(log)).toEqual(["WARNING CBRGED", "WARNING CBNTFD"]);
    expect(calls).toHaveLength(2);
  });
});

describe("EventPool", () => {
  it("makes an event on get, and iterates in name order (SYNC-3)", () => {
    const pool = new EventPool();
    expect(pool.exists("m[2]")).toBe(false);
    const event = pool.get("m[2]");
    for (const name of ["m[10]", "Z", "a"]) pool.get(name);
    expect(pool.get("m[2]")).toBe(event);
    expect(event.name).toBe("m[2]");
    expect([...pool].map(([name]) => name)).toEqual(["Z", "a", "m[10]", "m[2]"]);
    expect([pool.delete("a"), pool.delete("a")]).toEqual([true, false]);
    expect([pool.num, pool.exists("a"), pool.exists("Z")]).toEqual([3, false, true]);
  });

  it("has one global pool for each simulation (SYNC-3)", () => {
    const [a, b] = [bench().sim, bench().sim];
    expect(a.enter(() => EventPool.getGlobalPool())).toBe(EventPool.getGlobalPool(a));
    expect(EventPool.getGlobalPool(a)).not.toBe(EventPool.getGlobalPool(b));
  });
});
