import { runBench } from "@ovm-ts/cli";
import { runOvm, scratchDirectory } from "@ovm-ts/test-support";
import { expect, it } from "vitest";
import bench from "../bench.ts";
import { deframer } from "../design.ts";

const output = (): void => {};

it("runs with ovm run", async () => {
  const args = ["run", "examples/layering/bench.ts", "--out", scratchDirectory()];
  const { status, stdout } = await runOvm(args);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/\[Comparator Match\] +20\n/)]);
});

it("delivers every packet intact, with fillers only between them (SEQ-17, SEQ-23)", async () => {
  for (let seed = 1; seed <= 5; seed++) {
    const { passed, ids } = await runBench(bench, { seed, verbosity: "HIGH", output });
    expect([passed, ids["Comparator Match"], ids.FILLER! > 20]).toEqual([true, 20, true]);
  }
});

it("fails a design whose checksum is cut to 8 bits", async () => {
  const model = (pins) =>
    deframer({ ...pins, checksum: { set: (sum) => pins.checksum.set(sum & 0xff) } });
  const { passed, ids } = await runBench({ ...bench, model }, { output });
  expect([passed, "Comparator Mismatch" in ids]).toEqual([false, true]);
});
