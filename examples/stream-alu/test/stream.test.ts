import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runBench } from "@ovm-ts/cli";
import { describeWith, runOvm, scratchDirectory } from "@ovm-ts/test-support";
import { describe, expect, it } from "vitest";
import bench from "../bench.ts";

const folder = join(import.meta.dirname, "..");
const verilog = readFileSync(join(folder, "rtl/stream_alu.v"), "utf8");

async function run(options, subject = bench) {
  const log = [];
  const settings = { "ovm_test_top.items": "300" };
  const result = await runBench(subject, {
    settings,
    verbosity: "HIGH",
    output: (line) => log.push(line),
    ...options,
  });
  return {
    ...result,
    log,
    transactions: log.filter((line) => / \[(OPERATION|RESULT)\] /.test(line)),
  };
}

/** The path of a copy of the Verilog with one change. */
function faultyRtl(right, wrong) {
  expect(verilog).toContain(right);
  return join(scratchDirectory({ "stream_alu.v": verilog.replace(right, wrong) }), "stream_alu.v");
}

/** Runs the command on a bench that is the example's, but for its source. */
function runCommandOn(source, options?) {
  const cwd = scratchDirectory({
    "bench.mts": `
      import bench from ${JSON.stringify(join(folder, "bench.ts"))};
      export default { ...bench, rtl: { top: "stream_alu", sources: [${JSON.stringify(source)}] } };`,
  });
  return runOvm(["run", join(cwd, "bench.mts"), "--sim", "verilator", "--out", cwd], options);
}

describe("the stream testbench on the model", () => {
  it("gives the same log for a seed, and other stimulus for another", async () => {
    const [first, again, other] = [
      await run({ seed: 5 }),
      await run({ seed: 5 }),
      await run({ seed: 6 }),
    ];
    expect([first.passed, other.passed, first.transactions.length]).toEqual([true, true, 600]);
    expect(again.log).toEqual(first.log);
    expect(other.transactions[0]).not.toEqual(first.transactions[0]);
  });
});

for (const [tool, simulator] of [
  ["verilator", "verilator"],
  ["iverilog", "icarus"],
  ["ghdl", "ghdl"],
]) {
  describeWith(tool, `the stream testbench on ${simulator}`, () => {
    it("sees the model's transactions at the model's times (ENV-3)", async () => {
      const [model, rtl] = [await run({ seed: 3 }), await run({ seed: 3, simulator })];
      expect(rtl.failures).toEqual([]);
      expect([rtl.time, rtl.transactions]).toEqual([model.time, model.transactions]);
    });
  });
}

describeWith("iverilog", "each check of the stream testbench", () => {
  it.each([
    ["MISMATCH", "b & a;", "b | a;"],
    ["MISSING", "held <= in_valid;", "held <= in_valid && $time < 100;"],
    ["UNEXPECTED", "held <= in_valid;", "held <= in_valid | held;"],
    ["resultHeld", "!out_valid || out_ready;", "1'b1;"],
    ["inputTaken", "!held || advance;", "1'b0;"],
    ["handshakeKnown", "!held || advance;", "1'bx;"],
  ])("reports %s for RTL that earns it", async (id, right, wrong) => {
    const rtl = { top: "stream_alu", sources: [faultyRtl(right, wrong)] };
    const settings = { "ovm_test_top.items": "40" };
    const { passed, ids } = await run({ simulator: "icarus", settings }, { ...bench, rtl });
    expect([passed, Object.keys(ids)]).toEqual([false, expect.arrayContaining([id])]);
  });
});

describeWith("verilator", "ovm run on Verilator", () => {
  it("checks 10,000 items and passes", async () => {
    const out = scratchDirectory();
    const { status, stdout } = await runOvm([
      "run",
      "examples/stream-alu/bench.ts",
      "--sim",
      "verilator",
      "--out",
      out,
    ]);
    expect([status, stdout]).toEqual([0, expect.stringContaining("[CHECKED] 10000 results")]);
  });

  it("exits 1 for one changed operator, with the mismatch, its time and the replay (ENV-6)", async () => {
    const { status, stdout } = await runCommandOn(faultyRtl("b - a;", "b + a;"));
    expect(status).toBe(1);
    expect(stdout).toMatch(/OVM_ERROR \S+ @ \d+: \S+ \[MISMATCH\] SUB .*expected 'h\w+, got 'h\w+/);
    expect(stdout).toMatch(/Replay: .*ovm run .* --seed 1 --sim verilator/);
  });

  it.each([
    ["RTL that does not compile", "endcase", {}, /stream_alu\.v:\d+.*syntax error/],
    [
      "a missing Verilator",
      "// A two-stage",
      { PATH: "" },
      /verilator is not on the PATH.*apt-get/,
    ],
  ])("exits 2 for %s, with its cause and no stack", async (_, removed, env, cause) => {
    const { status, stderr } = await runCommandOn(faultyRtl(removed, "//"), { env });
    expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
