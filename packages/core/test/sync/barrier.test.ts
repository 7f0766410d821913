import { Barrier, BarrierPool } from "@ovm-ts/core";
import { delay } from "@ovm-ts/kernel";
import { describe, expect, it } from "vitest";
import { bench } from "../objects/bench.ts";

/** Brings one process to the barrier at each time, and notes when each gets through. */
function arrive(barrier: Barrier, times: number[]) {
  const { sim } = bench();
  const passed: (number | undefined)[] = times.map(() => undefined);
  const processes = times.map((time, index) =>
    sim.spawn(function* () {
      yield* delay(time);
      yield* barrier.waitFor();
      passed[index] = sim.now;
    }),
  );
  return { sim, passed, processes };
}

describe("Barrier", () => {
  it("holds nobody back at its default threshold of 0 (SYNC-4)", () => {
    const { sim, passed } = arrive(new Barrier(), [1, 2]);
    sim.run();
    expect(passed).toEqual([1, 2]);
  });

  it("frees all when the threshold is reached, and arms itself again (SYNC-4)", () => {
    const { sim, passed } = arrive(new Barrier("b", 3), [1, 2, 3, 3, 5, 6, 7]);
    sim.run();
    expect(passed).toEqual([3, 3, 3, 6, 6, 6, undefined]);
    expect(sim.describeWaits()).toContain("barrier b, which has 1 of 3 processes");
  });

  it("stays open without auto-reset, until it is reset (SYNC-4)", () => {
    const barrier = new Barrier("b", 2);
    barrier.setAutoReset(false);
    const { sim, passed } = arrive(barrier, [1, 2, 3, 11, 12]);
    sim.run({ until: 10 });
    barrier.reset();
    sim.run();
    expect(passed).toEqual([2, 2, 3, 12, 12]);
  });

  it("wakes its waiters on reset, unless told not to (SYNC-4)", () => {
    const barrier = new Barrier("b", 2);
    const { sim, passed } = arrive(barrier, [1, 11, 21, 22]);
    sim.run({ until: 10 });
    barrier.reset();
    sim.run({ until: 20 });
    barrier.reset(false);
    expect(barrier.numWaiters).toBe(0);
    sim.run();
    expect(passed).toEqual([10, undefined, 22, 22]);
  });

  it.each([2, 1])("frees two waiters when the threshold falls to %i (SYNC-4)", (threshold) => {
    const barrier = new Barrier("b", 5);
    const { sim, passed } = arrive(barrier, [1, 2]);
    sim.run({ until: 10 });
    barrier.setThreshold(3);
    sim.run({ until: 20 });
    barrier.setThreshold(threshold);
    sim.run();
    expect(passed).toEqual([20, 20]);
    expect(barrier.threshold).toBe(threshold);
  });

  it("stops counting a waiter that is killed (SYNC-4)", () => {
    const { sim, passed, processes } = arrive(new Barrier("b", 2), [1, 11, 12]);
    sim.run({ until: 10 });
    processes[0]!.kill();
    sim.run();
    expect(passed).toEqual([undefined, 12, 12]);
  });

  it("refuses a threshold that is no count", () => {
    expect(() => new Barrier("b", 1.5)).toThrow("barrier b must be a whole number from 0 up");
  });
});

describe("BarrierPool", () => {
  it("makes barriers on get, in a global pool of each simulation's own (SYNC-3)", () => {
    const { sim } = bench();
    const pool = BarrierPool.getGlobalPool(sim);
    expect(pool.get("b")).toBeInstanceOf(Barrier);
    expect(sim.enter(() => BarrierPool.getGlobalPool().get("b"))).toBe(pool.get("b"));
    pool.get("a");
    expect([...pool].map(([, barrier]) => barrier.name)).toEqual(["a", "b"]);
    expect(BarrierPool.getGlobalPool(bench().sim).num).toBe(0);
  });
});
