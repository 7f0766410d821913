import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runBench } from "@ovm-ts/cli";
import { describeWith, runOvm, scratchDirectory } from "@ovm-ts/test-support";
import { expect, it } from "vitest";
import bench from "../bench.ts";

const folder = join(import.meta.dirname, "..");
const verilog = readFileSync(join(folder, "rtl/axis_fifo.v"), "utf8");

async function run(options, subject = bench) {
  const log = [];
  const result = await runBench(subject, {
    settings: { frames: "40" },
    verbosity: "HIGH",
    output: (line) => log.push(line),
    ...options,
  });
  return { ...result, frames: log.filter((line) => line.includes("monitor [FRAME]")) };
}

describeWith("iverilog", "the FIFO on Icarus", () => {
  it.each([8, 32, 1024])("passes with %d bits of data", async (DATA_WIDTH) => {
    const { failures, frames } = await run({ parameters: { DATA_WIDTH } });
    expect([failures, frames.length]).toEqual([[], 80]);
  });

  it("passes under ovm run", async () => {
    const args = ["run", join(folder, "bench.ts"), "--out", scratchDirectory()];
    const { status, stdout } = await runOvm(args);
    expect([status, stdout]).toEqual([0, expect.stringContaining("200 matched, 0 did not")]);
  });

  it.each([
    ["FRAME_MISMATCH", "s_axis_tdata, s_axis_tkeep", "s_axis_tdata | 1'b1, s_axis_tkeep"],
    ["FRAME_MISSING", "s_axis_tvalid && s_axis_tready", "s_axis_tvalid && $time < 500"],
    ["FRAME_UNEXPECTED", "head <= head + 1'b1", "head <= head + !m_axis_tlast"],
    ["tvalidHeld", "used != 0", "used != 0 && used != 3"],
    ["tdataHeld", "m_axis_tvalid && m_axis_tready", "m_axis_tvalid"],
    ["tvalidKnown", "head <= 0;", ""],
    ["treadyInTime", "!used[ADDR_WIDTH]", "1'b0"],
  ])("is caught with %s when it is broken", async (id, right, wrong) => {
    expect(verilog).toContain(right);
    const source = join(scratchDirectory({ "f.v": verilog.replace(right, wrong) }), "f.v");
    const rtl = { top: "axis_fifo", sources: [source] };
    const { passed, ids } = await run({ timeout: 15_000 }, { ...bench, rtl });
    expect([passed, Object.keys(ids)]).toEqual([false, expect.arrayContaining([id])]);
  });
});

describeWith(["iverilog", "verilator"], "the FIFO with 512 bits of data", () => {
  it.each(["test_random", "test_full_rate", "test_reset"])(
    "passes %s with the same frames at the same times on both simulators",
    async (test) => {
      const options = { test, parameters: { DATA_WIDTH: 512 } };
      const icarus = await run(options);
      const verilator = await run({ ...options, simulator: "verilator" });
      expect([icarus.failures, verilator.failures]).toEqual([[], []]);
      expect(verilator.frames).toEqual(icarus.frames);
      expect("FRAME_ABANDONED" in verilator.ids).toBe(test === "test_reset");
    },
  );
});

it("runs the README's example, which needs no simulator", () => {
  const args = ["--conditions=ovm-source", "--import", "tsx", "demo/loopback.ts"];
  const log = execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect(log).toContain("22 matched, 0 did not");
});
