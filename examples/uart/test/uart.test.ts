import { runBench } from "@ovm-ts/cli";
import { runOvm, scratchDirectory } from "@ovm-ts/test-support";
import { expect, it } from "vitest";
import bench from "../bench.ts";
import { receiver } from "../design.ts";

const output = (): void => {};

it("delivers every byte at the first attempt on a clean line", async () => {
  const { passed, ids } = await runBench(bench, { output });
  expect([passed, ids["Comparator Match"], ids.RETRY]).toEqual([true, 20, undefined]);
});

it("delivers every byte after retries once the item is overridden", async () => {
  const args = [
    "run",
    "examples/uart/bench.ts",
    "--test",
    "noisy_line",
    "--out",
    scratchDirectory(),
  ];
  const { status, stdout } = await runOvm(args);
  expect(status).toBe(0);
  expect(stdout).toMatch(/\[Comparator Match\] +20\n/);
  expect(stdout).toContain("ovm_test_top.sequencer.Message.Retry [RETRY]");
});

it.each([
  ["Comparator Mismatch", "data"],
  ["GAVE_UP", "valid"],
])("reports %s for a receiver whose %s is stuck at 0", async (id, pin) => {
  const model = (pins) => receiver({ ...pins, [pin]: { set: () => pins[pin].set(0) } });
  const { passed, ids } = await runBench({ ...bench, model }, { output });
  expect([passed, id in ids]).toEqual([false, true]);
});
