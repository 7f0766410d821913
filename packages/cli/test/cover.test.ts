import { coverageFigures, readCoverage } from "@ovm-ts/coverage";
import { describe, expect, it } from "vitest";
import { bench, project } from "./fixtures/regress/project.ts";

describe("ovm cover", () => {
  it("merges, ranks, reports and exports a regression, with the same figures (COV-17)", async () => {
    const plan = "Feature,Coverage,Tests\nGrößen,rolls.face,\nQuitting,,Quit";
    const { ovm, read, path, summary } = project({ "plan.csv": Buffer.from(plan, "latin1") });
    const options = [
      "--test",
      "Roll",
      "--seeds",
      "20",
      "--set",
      "ovm_test_top.firstBadSeed=20",
      "--jobs",
      "1",
    ];
    await ovm("regress", bench, ...options, "--out", "all");
    expect(summary("all")).toMatchObject({ passed: 19, failed: 1, coverage: 100 });

    const merged = await ovm("cover", "merge", "all", "--out", "sum.json");
    expect(merged).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("Failed runs left out: 1."),
    });
    expect(read("sum.json")).toBe(read("all/coverage.json"));
    await ovm("cover", "merge", "all", "--include-failed", "--out", "sum.json");
    expect(coverageFigures(readCoverage(path("sum.json")))).toMatchObject({
      passed: false,
      runs: { length: 20 },
    });

    const ranked = await ovm("cover", "rank", "all", "--out", "lists/best.yaml");
    expect(ranked.stdout).toContain("Kept 4 of 19 runs, with the same coverage: 100.00%");
    expect((await ovm("regress", "lists/best.yaml", "--jobs", "1", "--out", "best")).status).toBe(
      0,
    );
    expect(summary("best")).toMatchObject({ passed: 4, coverage: 100 });
    expect(summary("best").runs[0]!.settings).toEqual({ "ovm_test_top.firstBadSeed": "20" });

    const planned = ["--plan", "plan.csv", "--plan-encoding", "windows-1252"];
    const { stdout } = await ovm(
      "cover",
      "report",
      "all",
      ...planned,
      "--html",
      "r.html",
      "--json",
    );
    expect(JSON.parse(stdout)).toMatchObject({
      coverage: 100,
      plan: { score: 50, features: [{ name: "Größen" }, {}] },
    });
    expect(read("r.html")).toContain("Größen");

    const holes = await ovm("cover", "report", `all/runs/${summary("all").runs[0]!.id}`, "--holes");
    expect(holes.stdout.match(/HOLE|covered/g)).toEqual(["HOLE", "HOLE", "HOLE"]);
    expect((await ovm("cover", "export", "all")).stdout).toMatch(/^<\?xml[^]*<UCIS[^]*"rolls"/);
  });

  it("names a damaged input, and writes nothing", async () => {
    const { ovm, read } = project({ "cut.json": "{", "sum.json": "earlier" });
    const { status, stderr } = await ovm("cover", "merge", "cut.json", "--out", "sum.json");
    expect([status, read("sum.json")]).toEqual([2, "earlier"]);
    expect(stderr).toContain("cut.json is damaged");
  });
});
