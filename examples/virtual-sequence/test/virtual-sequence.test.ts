import { runBench } from "@ovm-ts/cli";
import { runOvm, scratchDirectory } from "@ovm-ts/test-support";
import { expect, it } from "vitest";
import bench from "../bench.ts";
import { accumulator } from "../design.ts";

const output = (): void => {};

it("runs with ovm run", async () => {
  const args = ["run", "examples/virtual-sequence/bench.ts", "--out", scratchDirectory()];
  const { status, stdout } = await runOvm(args);
  expect([status, stdout]).toEqual([0, expect.stringContaining("[TOTAL] All of")]);
});

it("accounts for every sample across several interrupts, for any seed", async () => {
  for (let seed = 1; seed <= 10; seed++) {
    const { passed, ids } = await runBench(bench, { seed, output });
    expect([passed, ids.TOTAL, ids.IRQ! >= 4]).toEqual([true, 1, true]);
  }
});

it.each([
  ["NO_IRQ", "irq"],
  ["LOST", "rdata"],
])("reports %s for a design whose %s is stuck at 0", async (id, pin) => {
  const model = (pins) => accumulator({ ...pins, [pin]: { set: () => pins[pin].set(0) } });
  const { passed, ids } = await runBench({ ...bench, model }, { output });
  expect([passed, id in ids]).toEqual([false, true]);
});
