import { readFileSync } from "node:fs";
import { join } from "node:path";
import { delay, Simulation, userLocation } from "@ovm-ts/kernel";
import {
  display,
  endTest,
  getReportServer,
  globalReporter,
  onEndOfTest,
  openReportFile,
  parseVerbosity,
  Reporter,
  reportError,
  reportInfo,
  ReportServer,
  setReportServer,
} from "@ovm-ts/reporting";
import { scratchDirectory } from "@ovm-ts/test-support";
import { afterEach, describe, expect, it, vi } from "vitest";

function world(hooks?) {
  const simulation = new Simulation();
  const lines: string[] = [];
  const server = new ReportServer({ output: (text) => lines.push(text) });
  setReportServer(server, simulation);
  const reporter = new Reporter("env.monitor", { simulation, hooks });
  const run = (body) => {
    simulation.spawn(body);
    return simulation.run();
  };
  return { simulation, lines, server, reporter, run };
}

function memoryFile() {
  const ids: string[] = [];
  return { ids, write: (line) => ids.push(/\[(.*)\]/.exec(line)[1]) };
}

describe("verbosity", () => {
  it("drops an info above the level, uncounted and unbuilt, and nothing else (REP-1)", () => {
    const { reporter, server } = world();
    reporter.info("MEDIUM", "");
    reporter.info("HIGH", () => expect.unreachable(), 201);
    reporter.setVerbosityLevel("NONE");
    reporter.info("NONE", () => "", "NONE");
    reporter.info("LOW", "", "LOW");
    reporter.warning("WARNING", "");
    reporter.error("ERROR", "");
    expect(server.idCounts).toEqual({ ERROR: 1, MEDIUM: 1, NONE: 1, WARNING: 1 });
    expect(() => reporter.info("X", "", "HIHG")).toThrow('Did you mean "HIGH"?');
  });

  it("reads levels in any case, with or without the prefix (REP-1, REP-2)", () => {
    const typed = [
      "none",
      "OVM_LOW",
      "Medium",
      "ovm_high",
      "FULL",
      "debug",
      "350",
      "0",
      "-1",
      "loud",
    ];
    expect(typed.map(parseVerbosity)).toEqual([
      0,
      100,
      200,
      300,
      400,
      500,
      350,
      undefined,
      undefined,
      undefined,
    ]);
  });

  it("starts a new reporter at the root's level (REP-2)", () => {
    const { simulation, reporter } = world();
    globalReporter(simulation).setVerbosityLevel("FULL");
    expect([reporter.verbosity, new Reporter("late", { simulation }).verbosity]).toEqual([
      200, 400,
    ]);
  });
});

describe("actions", () => {
  it("by default count errors toward the quit count, and end the run on a fatal (REP-3, REP-6)", () => {
    const { reporter, server, lines, run } = world();
    const outcome = run(function* () {
      reporter.warning("W", "");
      reporter.error("E", "");
      reporter.fatal("F", "");
      reporter.info("NEVER", "");
    });
    expect([outcome, server.quitCount, server.hasDied]).toEqual(["halted", 1, true]);
    expect(server.severityCounts).toEqual({ INFO: 0, WARNING: 1, ERROR: 1, FATAL: 1 });
    expect(lines.at(-1)).toContain("OVM Report Summary");
    expect(server.failures.map(({ id }) => id)).toEqual(["E", "F"]);
  });

  it("rank by severity and id, then id, then severity, whatever the order of the calls (REP-4)", () => {
    const { reporter, server, lines } = world();
    reporter.setSeverityIdAction("WARNING", "A", ["DISPLAY", "COUNT"]);
    reporter.setIdAction("A", "NO_ACTION");
    reporter.setSeverityAction("INFO", "COUNT");
    reporter.warning("A", "shown");
    reporter.info("A", "dropped");
    reporter.info("B", "only counted");
    expect([lines.length, server.quitCount, server.idCounts]).toEqual([1, 2, { A: 1, B: 1 }]);
    expect(() => reporter.setIdAction("A", "SHOW")).toThrow("is no action");
    expect(() => reporter.setSeverityAction("error", "LOG")).toThrow("is no severity");
  });

  it("rank files likewise, above the default file (REP-4)", () => {
    const { reporter } = world();
    const files = Array.from({ length: 4 }, memoryFile);
    reporter.setSeverityIdFile("WARNING", "A", files[0]);
    reporter.setIdFile("A", files[1]);
    reporter.setSeverityFile("WARNING", files[2]);
    reporter.setDefaultFile(files[3]);
    for (const severity of ["WARNING", "INFO"]) {
      reporter.setSeverityAction(severity, "LOG");
      for (const id of ["A", "B"]) reporter.report(severity, id, "");
    }
    expect(files.map(({ ids }) => ids)).toEqual([["A"], ["A"], ["B"], ["B"]]);
  });

  it("log to a real file, or else to the console but never twice (REP-5)", () => {
    const { reporter, lines, simulation } = world();
    const path = join(scratchDirectory(), "run.log");
    reporter.setIdAction("BOTH", ["DISPLAY", "LOG"]);
    reporter.setIdAction("LOG", "LOG");
    reporter.info("BOTH", "");
    reporter.info("LOG", "");
    reporter.setDefaultFile(openReportFile(path, simulation));
    reporter.info("LOG", "filed");
    simulation.close();
    expect(lines).toHaveLength(2);
    expect(readFileSync(path, "utf8")).toBe("OVM_INFO @ 0: env.monitor [LOG] filed\n");
  });

  it("call both hooks, and either may veto before anything is counted (REP-5)", () => {
    const calls = [];
    const hook = (name) => (report) => calls.push(name) && report.text !== name;
    const { reporter, server } = world({ reportHook: hook("any"), reportErrorHook: hook("error") });
    reporter.error("UNHOOKED", "any");
    reporter.setSeverityAction("ERROR", ["CALL_HOOK", "COUNT"]);
    for (const text of ["any", "error", "neither"]) reporter.error(text, text);
    expect(calls).toEqual(["any", "error", "any", "error", "any", "error"]);
    expect(server.idCounts).toEqual({ UNHOOKED: 1, neither: 1 });
  });

  it("end the run at the quit count, and say so in the summary (REP-6, REP-8)", () => {
    const { reporter, server, lines, run, simulation } = world();
    server.maxQuitCount = 2;
    run(function* () {
      reporter.info("m[2]", "");
      for (;;) {
        yield* delay(1);
        reporter.error("m[10]", "");
      }
    });
    expect(simulation.now).toBe(2);
    expect(lines.at(-1).split("\n")).toEqual([
      "",
      "--- OVM Report Summary ---",
      "",
      "Quit count reached!",
      "Quit count :           2 of           2",
      "** Report counts by severity",
      "OVM_INFO :    1",
      "OVM_WARNING :    0",
      "OVM_ERROR :    2",
      "OVM_FATAL :    0",
      "** Report counts by id",
      "[m[10]]     2",
      "[m[2]]     1",
    ]);
  });
});

describe("lines", () => {
  afterEach(() => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
    delete process.stdout.isTTY;
  });

  it("keep OVM's format, and errors carry the user's file and line (REP-7)", () => {
    const { reporter, lines, run } = world();
    const { line } = userLocation();
    run(function* () {
      yield* delay(1.5);
      reporter.named("env.sequencer.burst").error("ID", "text");
      reportInfo("ID", "global");
      display("plain");
    });
    expect(lines).toEqual([
      `OVM_ERROR packages/reporting/test/reporting.test.ts(${line + 3}) @ 1.5: env.sequencer.burst [ID] text`,
      "OVM_INFO @ 1.5: reporter [ID] global",
      "plain",
    ]);
  });

  it("come from a replaceable server, which inherits the counts and the output (REP-7)", () => {
    const { reporter, lines, simulation } = world();
    class Terse extends ReportServer {
      composeMessage({ id }) {
        return id;
      }
    }
    reporter.error("EARLY", "");
    setReportServer(new Terse(), simulation);
    reporter.warning("LATE", "");
    const server = getReportServer(simulation);
    expect([
      lines[1],
      server.hasFailed,
      server.getSeverityCount("ERROR"),
      server.getIdCount("LATE"),
    ]).toEqual(["LATE", true, 1, 1]);
  });

  it.each([
    [true, "", true],
    [true, "1", false],
    [false, "", false],
  ])("with a terminal %s and NO_COLOR '%s' have colour: %s", (isTerminal, noColour, expected) => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    process.stdout.isTTY = isTerminal;
    vi.stubEnv("NO_COLOR", noColour);
    vi.stubEnv("TERM", "xterm");
    new Simulation().enter(() => reportError("ID", "text"));
    expect(log.mock.calls[0][0].startsWith("\u001b[31mOVM_ERROR\u001b[0m")).toBe(expected);
  });
});

it("throws an error that no simulation could count", () => {
  expect(() => reportError("LOST", "nobody counts this")).toThrow("[LOST] nobody counts this");
});

it("makes each end-of-test check once", () => {
  const { simulation, server } = world();
  onEndOfTest(() => reportError("LAST", ""), simulation);
  endTest(simulation);
  endTest(simulation);
  expect(server.getIdCount("LAST")).toBe(1);
});
