import { join } from "node:path";
import { covergroup, snapshotCoverage } from "@ovm-ts/coverage";
import { Simulation } from "@ovm-ts/kernel";
import { checkPlanTests, formatPlan, readPlan, scorePlan, type Results } from "@ovm-ts/regress";
import { scratchDirectory } from "@ovm-ts/test-support";
import { describe, expect, it } from "vitest";
import { resultsOf, runsOf } from "./fixtures/harness.ts";
import { resultOf } from "./fixtures/model.ts";

function planOf(features: object[]) {
  return readPlan(
    join(scratchDirectory({ "plan.yaml": JSON.stringify({ features }, null, 1) }), "plan.yaml"),
  );
}

/** Reads of slots 0, 1 and 2: slot is at 3/4, kind at 1/2 and their cross at 3/7. */
const reads = runsOf("reads", 0, 1, 2).map((run) => resultOf(run));
const failedWrite = resultOf({ test: "reads", seed: 7 }, {});

function scoreOne(links: object, results: Results = resultsOf(reads)) {
  return scorePlan(planOf([{ name: "F", ...links }]), results, ["writes"]).features[0]!;
}

describe("a name in a plan", () => {
  const group = (75 + 50 + 300 / 7) / 3;
  it.each([
    [{ coverage: "accesses" }, group],
    [{ coverage: "accesses.slot" }, 75],
    [{ coverage: "Accesses.slot_x_kind" }, 300 / 7],
    [{ coverage: "accesses.*" }, group],
    [{ coverage: "*.kind" }, 50],
    [{ coverage: "accesses[env.*].slot" }, 75],
    [{ coverage: "accesses.kind.*READ*" }, 100],
    [{ coverage: "accesses.kind.*WRITE*" }, 0],
    [{ assertions: "env.bus.granted" }, 100],
    [{ assertions: "retried" }, 0],
    [{ assertions: "*" }, 50],
    [{ tests: "reads" }, 100],
    [{ tests: "writes" }, 0],
  ])("scores %j as the reports do (COV-17)", (links, score) => {
    expect(scoreOne(links).score).toBeCloseTo(score, 9);
  });

  it("counts instances as their type does (COV-16)", () => {
    const scores = [false, true].map((mergeInstances) => {
      const type = covergroup<number>(
        "g",
        (g) => void g.point("p", (v) => v, { bins: { zero: 0, one: 1 } }),
        { mergeInstances },
      );
      const simulation = new Simulation();
      simulation.enter(() => [0, 1].forEach((value) => type.create(`i${value}`).sample(value)));
      const results = resultsOf([{ ...reads[0]!, coverage: snapshotCoverage(simulation) }]);
      return scoreOne({ coverage: ["g.p", "g.p.one", "g[i1].p.one"] }, results).links.map(
        ({ score }) => score,
      );
    });
    expect(scores).toEqual([
      [50, 50, 100],
      [100, 100, 100],
    ]);
  });

  it("is an error if it matches nothing, with every such name, its line and near names", () => {
    const links = {
      coverage: ["accesses.slat", "accesses.kind.ERASE", "x*"],
      assertions: "env.bus.grantd",
      tests: "raeds",
    };
    expect(() => scoreOne(links)).toThrow(
      new RegExp(
        [
          `plan.yaml:6: "accesses.slat" matches no covergroup, item or bin. Did you mean "accesses.slot"`,
          `:7: "accesses.kind.ERASE" matches no`,
          `:8: "x\\*" matches no`,
          `:10: "env.bus.grantd" matches no assertion. Did you mean "env.bus.granted"`,
          `:11: "raeds" matches no test. Did you mean "reads"`,
        ].join(".*\n.*"),
      ),
    );
  });

  it("can be checked before any run if it is a test's", () => {
    const plan = planOf([{ name: "F", tests: "reads", coverage: "unknown.yet" }]);
    expect(() => checkPlanTests(plan, ["reads"])).not.toThrow();
    expect(() => checkPlanTests(plan, ["writes"])).toThrow(`"reads" matches no test`);
  });

  it("scores 0, and is no error, if only failed runs have it", () => {
    const { links } = scoreOne({ coverage: "accesses.slot" }, resultsOf([failedWrite]));
    expect(links).toMatchObject([{ score: 0, detail: "only in failed runs" }]);
  });
});

describe("the roll-up", () => {
  it("weighs features, hands goals down, and counts a feature that nothing measures as 0", () => {
    const plan = planOf([
      {
        name: "Accesses",
        weight: 3,
        goal: 60,
        features: [
          { name: "Slots", weight: 4, coverage: "accesses.slot" },
          { name: "Kinds", coverage: "accesses.kind" },
        ],
      },
      { name: "Forgotten" },
      { name: "Later", weight: 0, tests: "writes" },
    ]);
    expect(formatPlan(scorePlan(plan, resultsOf(reads), ["writes"])).split("\n")).toEqual([
      "Verification plan   52.50%  open, goal 70%",
      "  Accesses          70.00%  open, goal 60%, weight 3",
      "    Slots           75.00%  met, goal 60%, weight 4",
      "    Kinds           50.00%  open, goal 60%",
      "  Forgotten          0.00%  unmeasured",
      "  Later              0.00%  open, weight 0",
    ]);
  });

  it("is met when every weighted feature meets its own goal, whatever the rounding", () => {
    const features = [0.1, 0.2, 0.7].map((weight) => ({
      name: `${weight}`,
      weight,
      tests: "reads",
    }));
    const plan = planOf([
      ...features,
      { name: "Slots", goal: 75, coverage: "accesses.slot" },
      { name: "Later", weight: 0 },
    ]);
    expect(scorePlan(plan, resultsOf(reads)).status).toBe("met");
  });

  it.each([{ tests: "reads" }, { assertions: "granted" }])(
    "is never met while %j fails, even at no weight and with that run left out",
    (links) => {
      const plan = planOf([
        { name: "A", goal: 10, coverage: "accesses" },
        { name: "B", weight: 0, goal: 10, ...links },
      ]);
      const { status, features } = scorePlan(plan, resultsOf([...reads, failedWrite]));
      expect([status, ...features.map((it) => it.status)]).toEqual(["failing", "met", "failing"]);
    },
  );
});
