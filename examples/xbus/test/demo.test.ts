import { readFileSync } from "node:fs";
import { join } from "node:path";
import { coverageFigures, CoverageMerger, readCoverage } from "@ovm-ts/coverage";
import { describeWith, runOvm, scratchDirectory } from "@ovm-ts/test-support";
import { describe, expect, it } from "vitest";
import demo from "../bench.ts";
import { Test2m4s } from "../directed-tests.ts";
import { randomTestNames, run } from "./run.ts";

const span = (transfer: string): number[] =>
  /time (\d+)-(\d+)/.exec(transfer)!.slice(1).map(Number);

async function runClean(test: string, simulator: string, more = {}) {
  const result = await run({ test, simulator, ...more });
  expect(result.failures).toEqual([]);
  expect(result).toMatchObject({ passed: true, simulator, counts: { WARNING: 0 } });
  return result;
}

function directedTests(simulator: string): void {
  it("reads v, writes v + 1 and reads it back (XB-44, XB-45)", async () => {
    const { transfers, scoreboard, time, ids } = await runClean(
      "test_read_modify_write",
      simulator,
    );
    const v = parseInt(/\[(..)\]/.exec(transfers[0]!)![1]!, 16);
    const byte = (value: number): string => (value & 0xff).toString(16).padStart(2, "0");
    expect(transfers.map((transfer) => transfer.replace(/, time.*/, ""))).toEqual([
      `READ 0012 [${byte(v)}] OK, masters[0] to slaves[0]`,
      `WRITE 0012 [${byte(v + 1)}] OK, masters[0] to slaves[0]`,
      `READ 0012 [${byte(v + 1)}] OK, masters[0] to slaves[0]`,
    ]);
    expect(span(transfers[0]!)).toEqual([70, 110]);
    expect(transfers.map(span).map(([from, to]) => to! - from!)).toEqual([40, 40, 40]);
    expect([scoreboard, time]).toEqual(["1/1/1", 2000]);
    expect(ids.TWO_STATE).toBe(simulator === "verilator" ? 1 : undefined);
  });

  it("reads and writes 8 bytes, then 4 (XB-46)", async () => {
    const { transfers, scoreboard } = await runClean("test_r8_w8_r4_w4", simulator);
    expect(transfers.map((transfer) => transfer.split(" [")[0])).toEqual([
      "READ 4000",
      "WRITE 4000",
      "READ 4008",
      "WRITE 4008",
    ]);
    expect(transfers.map(span)).toEqual([
      [90, 340],
      [410, 660],
      [750, 880],
      [990, 1120],
    ]);
    expect(scoreboard).toBe("12/0/12");
  });

  it("shares four slaves between two masters (XB-47)", async () => {
    const { transfers, scoreboard } = await runClean("test_2m_4s", simulator);
    const having = (text: string): string[] =>
      transfers.filter((transfer) => transfer.includes(text));
    const addresses = (master: string): string[] => [
      ...new Set(having(master).map((t) => t.split(" ")[1]!)),
    ];
    expect(transfers[0]).toContain("masters[0]");
    expect(addresses("masters[0]")).toEqual(["0012", "4012", "8012", "c012"]);
    expect(addresses("masters[1]")).toEqual(["0013", "4013", "8013"]);
    expect([0, 1, 2, 3].map((n) => having(`slaves[${n}]`).length)).toEqual([6, 6, 6, 3]);
    expect(scoreboard).toBe("7/7/7");
  });
}

function sameAsModel(simulator: string): void {
  it.for(randomTestNames)("gives the model's transfers, at the same times, in %s", async (test) => {
    const options = { seed: 7, verbosity: "FULL" };
    const { transfers } = await runClean(test, simulator, options);
    expect(transfers.length).toBeGreaterThan(50);
    expect(transfers).toEqual((await runClean(test, "model", options)).transfers);
  });
}

describe("on the model", () => {
  directedTests("model");

  it("goes on past time 2000 while the masters have work (XB-44)", async () => {
    class Longer extends Test2m4s {
      override build(): void {
        super.build();
        this.setConfig("*.masters[0].sequencer", "loop_read_modify_write_seq.itr", 20);
      }
    }
    const { passed, time, transfers } = await run({}, { ...demo, tests: [Longer] });
    expect([passed, transfers.length]).toEqual([true, 69]);
    expect(time).toBeGreaterThan(2000);
    expect(time).toBe(span(transfers.at(-1)!)[1]);
  });

  it("repeats a seed exactly, and another seed differs", async () => {
    const logOf = async (seed: number) =>
      (await run({ test: "test_resets", seed, verbosity: "FULL" })).log;
    expect(await logOf(1)).toBe(await logOf(1));
    expect(await logOf(1)).not.toBe(await logOf(2));
  });

  it("reaches every bin, cover and assertion in three seeds of each random test (XB-38, XB-39)", async () => {
    const outDir = scratchDirectory();
    const merger = new CoverageMerger();
    for (const [i, test] of randomTestNames.entries()) {
      for (const seed of [1, 2, 3]) {
        await runClean(test, "model", { seed: 1000 + 10 * i + seed, outDir });
        merger.add(readCoverage(join(outDir, "coverage.json")));
      }
    }
    const { coverage, holes, assertions } = coverageFigures(merger.result());
    expect([coverage, [...holes]]).toEqual([100, []]);
    expect(assertions.length).toBe(28);
    expect(assertions.filter(({ covered }) => !covered)).toEqual([]);
  });

  it("raises no error in 200 seeds", async () => {
    const settings = { "*.masters[*].sequencer.count": "2" };
    for (let seed = 1; seed <= 200; seed++) {
      await runClean(randomTestNames[seed % randomTestNames.length]!, "model", { seed, settings });
    }
  });
});

describeWith("iverilog", "on Icarus", () => {
  directedTests("icarus");
  sameAsModel("icarus");
});

describeWith("verilator", "on Verilator", () => {
  directedTests("verilator");
  sameAsModel("verilator");
});

it("prints the topology, transfers, counts and coverage from the command, and writes waves (XB-44)", async () => {
  const out = scratchDirectory();
  const args = [
    "run",
    "examples/xbus/bench.ts",
    "--test",
    "test_read_modify_write",
    "--waves",
    "--out",
    out,
  ];
  const { status, stdout } = await runOvm(args);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^ {6}masters\[0\] +xbus_master_agent/m);
  expect(stdout).not.toContain("xbus_master_driver");
  expect(stdout.match(/\[TRANSFER\] (READ|WRITE)/g)).toHaveLength(3);
  expect(stdout).toMatch(
    /\[COVERAGE\] Coverage: [^]*\[SCOREBOARD\] Bytes written: 1[^]*OVM_ERROR : +0/,
  );
  expect(readFileSync(join(out, "waves.vcd"), "utf8")).toContain("sig_grant");
  expect(readFileSync(join(out, "transactions.json"), "utf8")).toContain("bus_monitor");
});
