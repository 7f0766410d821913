import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describeWith, repositoryRoot } from "@ovm-ts/test-support";
import { describe, expect, it } from "vitest";
import { bench, fixture, isRunning, project, until } from "./fixtures/regress/project.ts";

const roll = ["regress", bench, "--test", "roll"];

describe("ovm regress", () => {
  it("runs every test on every seed, and fails with a command for each cause (ENV-6, RND-22)", async () => {
    const { ovm, summary, path, read } = project();
    const seeds = ["--seeds", "3", "--seed", "5"];
    const { status, stdout } = await ovm(
      "regress",
      bench,
      ...seeds,
      "--set",
      "ovm_test_top.firstBadSeed=6",
      "--jobs",
      "1",
    );
    expect(status).toBe(1);
    expect(stdout).toContain("5 runs failed, with 2 causes:");
    expect(stdout).toContain("FAILED: 1 passed, 5 failed");
    const { failures, ...totals } = summary();
    expect(totals).toMatchObject({ formatVersion: 1, passed: 1, failed: 5, coverage: 25 });
    expect(failures).toMatchObject([
      { id: "CRASH", replay: expect.stringContaining("--test Quit --seed 5") },
      { id: "BAD", text: "Seed 7 is too high" },
    ]);
    for (const name of ["junit.xml", "coverage.json", "report.html"]) {
      expect(existsSync(path(`ovm-out/regress/${name}`)), name).toBe(true);
    }

    const { replay, shortest } = failures[1]!;
    expect(stdout).toContain(replay);
    const replayed = await ovm(...replay.slice(replay.indexOf("run ")).split(" "));
    expect(replayed.status).toBe(1);
    expect(replayed.stdout).toContain(read(`ovm-out/regress/runs/${shortest}/run.log`));
    expect(read("ovm-out/coverage.json")).toBe(
      read(`ovm-out/regress/runs/${shortest}/coverage.json`),
    );
  });

  it("runs a list with its plan, on an executor from a file", async () => {
    const { ovm, summary } = project({
      "lists/nightly.yaml": `bench: ${bench}\nplan: plan.csv\nruns:\n  - { test: Roll, seeds: [3, 4] }\n  - Quit`,
      "lists/plan.csv": "Feature;Tests\nRolling;Roll\nQuitting;Quit",
    });
    const executor = ["--executor", fixture("in-turn.ts"), "--runs-per-job", "5"];
    const { status, stdout } = await ovm(
      "regress",
      "lists/nightly.yaml",
      "--test",
      "r*",
      ...executor,
    );
    expect(status).toBe(0);
    expect(stdout).toContain("My executor has 1 job(s).");
    expect(stdout).toMatch(/Rolling +100.00% {2}met\n +Quitting +0.00% {2}open/);
    expect(summary()).toMatchObject({
      verdict: "passed",
      plan: { score: 50 },
      runs: [{ seed: 3 }, { seed: 4 }],
    });
  });

  it("finds everything that the XBus plan names", async () => {
    const { ovm, summary } = project();
    const xbus = (name: string): string => join(repositoryRoot, "examples/xbus", name);
    const options = ["--plan", xbus("plan.yaml"), "--test", "test_r8*", "--jobs", "1"];
    expect((await ovm("regress", xbus("bench.ts"), ...options)).status).toBe(0);
    expect(summary().plan).toMatchObject({ name: "XBus", status: "open" });
  });

  it("keeps the results, but does not succeed, if the plan names coverage that is not there", async () => {
    const { ovm, summary } = project({ "plan.csv": "Feature,Coverage\nFaces,rolls.fase" });
    const { status, stderr } = await ovm(...roll, "--plan", "plan.csv");
    expect(status).toBe(2);
    expect(stderr).toContain(
      `plan.csv:2: "rolls.fase" matches no covergroup, item or bin. Did you mean "rolls.face"`,
    );
    expect(summary().passed).toBe(1);
  });

  it("resumes after Ctrl-C and after kill -9, and makes no finished run twice", async () => {
    const { start, ovm, started, summary, path } = project({ "hold-2": "", "hold-4": "" });
    const first = start(...roll, "--seeds", "5", "--jobs", "1");
    await until(() => started().length === 2);
    first.child.kill("SIGINT");
    expect(await first.ended).toMatchObject({
      status: 1,
      output: expect.stringContaining("--resume"),
    });
    expect(summary()).toMatchObject({ verdict: "incomplete", passed: 1, failed: 0, notRun: 4 });

    rmSync(path("hold-2"));
    const second = start(...roll, "--seeds", "5", "--jobs", "1", "--resume");
    await until(() => started().length === 5);
    second.child.kill("SIGKILL");
    await second.ended;
    expect(existsSync(path("ovm-out/regress/summary.json"))).toBe(false);
    // The worker is in an endless loop, and must notice by itself that it is an orphan.
    await until(() => !isRunning(started().at(-1)!.pid));

    rmSync(path("hold-4"));
    expect((await ovm("regress", bench, "--jobs", "1", "--resume")).status).toBe(0);
    expect(started().map(({ seed }) => seed)).toEqual([1, 2, 2, 3, 4, 4, 5]);
    expect(summary()).toMatchObject({ verdict: "passed", passed: 5 });
  });

  it.each([
    [["--seeds", "0"], "Give a whole number from 1 up"],
    [["--test", "rol1"], `no test "rol1". Did you mean "Roll"?`],
    [["--sim", "icarus"], "The bench has no RTL"],
    [["--executor", "slrum"], `Did you mean "slurm"?`],
    [["--time", "10"], "need --executor slurm"],
  ])("refuses %j before anything runs", async (args, message) => {
    const { ovm, path } = project();
    expect(await ovm("regress", bench, ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
    expect(existsSync(path("ovm-out"))).toBe(false);
  });
});

describeWith("iverilog", "ovm regress on RTL", () => {
  it("runs each set of parameters, with the design's output in each run's log (SVA-10)", async () => {
    const list = `bench: ${fixture("rtl-bench.ts")}\nsim: icarus\nseeds: 2\nruns: [{ param: { BROKEN: 0 } }, { param: { BROKEN: 1 } }]`;
    const { ovm, summary, read } = project({ "list.yaml": list });
    expect((await ovm("regress", "list.yaml", "--jobs", "1")).status).toBe(1);
    const { runs } = summary();
    expect(runs.map(({ passed }) => passed)).toEqual([true, false, true, false]);
    expect(
      runs.map(({ id }) => /BROKEN is (\d)/.exec(read(`ovm-out/regress/runs/${id}/run.log`))?.[1]),
    ).toEqual(["0", "1", "0", "1"]);
  });
});
