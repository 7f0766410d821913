import { all } from "@ovm-ts/kernel";
import type { XbusArbitration } from "@ovm-ts/ovc-xbus";
import { describe, expect, it } from "vitest";
import { memoryWith, read, runClean } from "./bench.ts";

const sixteen = [...Array(16).keys()];

/** Sixteen masters want two transfers each, all at once. Each reads the address that is its number. */
function winners(policy: XbusArbitration, pipelined: boolean): number[] {
  const { top } = runClean({
    policy,
    config: { numMasters: 16, pipelined },
    run: (test) => all(...sixteen.map((n) => test.send(n, read(n), read(n)))),
  });
  for (const { master, addr } of top.transfers) expect(master).toBe(`masters[${addr}]`);
  return top.transfers.map(({ addr }) => addr);
}

describe("XbusArbiter", () => {
  it.for([false, true])("takes 16 masters in turn, with pipelined %s (XB-5)", (pipelined) => {
    expect(winners("ROUND_ROBIN", pipelined)).toEqual([...sixteen, ...sixteen]);
  });

  it("by priority, grants the lowest master that is asking (XB-5)", () => {
    // A master rests for a cycle after a transfer, which lets its neighbour in.
    const pairs = sixteen.filter((n) => n % 2 === 0).flatMap((n) => [n, n + 1, n, n + 1]);
    expect(winners("PRIORITY", false)).toEqual(pairs);
  });

  it("lets one master win consecutive slots when pipelined (XB-6, XB-20)", () => {
    expect(winners("PRIORITY", true)).toEqual(sixteen.flatMap((n) => [n, n]));
  });

  it("moves a grant that has not counted yet to a better request (XB-20)", () => {
    const { top } = runClean({
      config: { numMasters: 3, pipelined: true },
      slave: memoryWith(8),
      run: (test) =>
        all(test.send(2, read(2)), test.send(1, read(1, 1, 3)), test.send(0, read(0, 1, 6))),
    });
    expect(top.transfers.map(({ addr }) => addr)).toEqual([2, 0, 1]);
  });
});
