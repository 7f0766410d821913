import { Component, ovmTop } from "@ovm-ts/core";
import type { Report } from "@ovm-ts/reporting";
import { AnalysisImp, AnalysisPort, BlockingPutImp, BlockingPutPort, TlmFifo } from "@ovm-ts/tlm";
import { describe, expect, it, vi } from "vitest";
import { pass, play } from "./bench.ts";

describe("a component's reports", () => {
  it("carry its full name, and are filtered by its level only if they are infos (REP-1, REP-7)", () => {
    const text = vi.fn(() => "unseen");
    const { log, counts } = play({
      check(test) {
        test.reportInfo("A", "default");
        test.reportInfo("B", text, "HIGH");
        test.setReportVerbosityLevel("NONE");
        test.reportInfo("C", text);
        test.reportWarning("D", () => "warned");
        test.reportError("E", "wrong");
        test.reportFatal("F", "dead");
      },
    });
    expect(log).toContain(
      "OVM_INFO @ 0: ovm_test_top [A] default\nOVM_WARNING @ 0: ovm_test_top [D] warned",
    );
    expect(log).toMatch(/OVM_ERROR \S*reports.test.ts\(\d+\) @ 0: ovm_test_top \[E\] wrong/);
    expect(counts).toEqual({ INFO: 3, WARNING: 1, ERROR: 1, FATAL: 1 });
    expect(text).not.toHaveBeenCalled();
  });

  it.each([
    ["OVM_HIGH", 300],
    ["debug", 500],
    ["250", 250],
  ])("start at the level of +OVM_VERBOSITY=%s, and not at the parent's (REP-2)", (text, level) => {
    const build = (test: Component): void => {
      test.setReportVerbosityLevel("NONE");
      expect(new Component("child", test).getReportVerbosityLevel()).toBe(level);
      expect(ovmTop().getReportVerbosityLevel()).toBe(level);
    };
    pass({ build }, { plusargs: [`+OVM_VERBOSITY=${text}`], verbosity: "LOW" });
  });

  it("fall back to MEDIUM with a warning for junk (REP-2)", () => {
    const build = (test: Component) => expect(test.getReportVerbosityLevel()).toBe(200);
    const { ids, counts } = pass(
      { build },
      { plusargs: ["+OVM_VERBOSITY=loud"], verbosity: "FULL" },
    );
    expect([ids.verbosity, counts.WARNING]).toEqual([1, 1]);
  });

  const file = { lines: [] as string[], write: (text: string) => file.lines.push(text) };
  it.each<[string, unknown[]]>([
    ["VerbosityLevel", ["NONE"]],
    ["SeverityAction", ["INFO", "NO_ACTION"]],
    ["IdAction", ["X", "NO_ACTION"]],
    ["SeverityIdAction", ["INFO", "X", "NO_ACTION"]],
    ["DefaultFile", [file]],
    ["SeverityFile", ["INFO", file]],
    ["IdFile", ["X", file]],
    ["SeverityIdFile", ["INFO", "X", file]],
  ])(
    "follow setReport%s alone, and its Hier form with present descendants (REP-3, REP-4)",
    (name, args) => {
      const shownAfter = (method: string): string[] => {
        const build = (test: Component): void => {
          const parent = new Component("parent", test);
          const leaf = new Component("leaf", new Component("child", parent));
          (parent as unknown as Record<string, (...args: unknown[]) => void>)[method]!(...args);
          for (const each of [test, parent, leaf, new Component("late", parent)]) {
            if (name.endsWith("File")) each.setReportIdAction("X", "LOG");
            each.reportInfo("X", each.name);
          }
        };
        return [...pass({ build }).log.matchAll(/: \S+ \[X\] (\w+)/g)].map(([, who]) => who!);
      };
      file.lines = [];
      expect(shownAfter(`setReport${name}`)).toEqual(["ovm_test_top", "leaf", "late"]);
      expect(shownAfter(`setReport${name}Hier`)).toEqual(["ovm_test_top", "late"]);
      expect(file.lines).toHaveLength(name.endsWith("File") ? 3 : 0);
    },
  );

  it("pass through its hooks, either of which may veto (REP-5)", () => {
    const seen: string[] = [];
    class Hooked extends Component {
      override reportHook({ id }: Report): boolean {
        seen.push(`any ${id}`);
        return id !== "A";
      }
      override reportWarningHook({ id }: Report): boolean {
        seen.push(`warning ${id}`);
        return id !== "B";
      }
    }
    const { ids } = pass({
      build(test) {
        const hooked = new Hooked("hooked", test);
        hooked.reportWarning("UNHOOKED", "");
        hooked.setReportSeverityAction("WARNING", ["DISPLAY", "CALL_HOOK"]);
        for (const id of ["A", "B", "C"]) hooked.reportWarning(id, "");
      },
    });
    expect(seen).toEqual(["A", "B", "C"].flatMap((id) => [`any ${id}`, `warning ${id}`]));
    expect([ids.A, ids.B, ids.C, ids.UNHOOKED]).toEqual([undefined, undefined, 1, 1]);
  });
});

describe("a component's connectors", () => {
  const sink = { *put() {}, write() {} };

  it("are its named children (TLM-3)", () => {
    pass({
      build(test) {
        new TlmFifo("fifo", test);
        new AnalysisPort("ap", test);
        const names = test.getConnectors().map(({ fullName }) => fullName);
        expect(names).toEqual(["ovm_test_top.ap", "ovm_test_top.fifo"]);
      },
    });
    expect(
      play({ build: (t) => [new AnalysisPort("a", t), new Component("a", t)] }).ids.CLDEXT,
    ).toBe(1);
    expect(
      play({ build: (t) => [new Component("a", t), new AnalysisPort("a", t)] }).ids.CLDEXT,
    ).toBe(1);
    expect(play({ check: (test) => new AnalysisPort("a", test) }).ids.ILLCRT).toBe(1);
  });

  it("report an illegal connection as an error, and a late one as a warning (TLM-2)", () => {
    const illegal = play({
      connect: (test) => new AnalysisPort("ap", test).connect(null as never),
    });
    expect(illegal.failures[0]).toMatchObject({ id: "Connection Error", name: "ovm_test_top.ap" });

    let connectThem!: () => number;
    const late = pass({
      build(test) {
        const [port, imp] = [new AnalysisPort("ap", test), new AnalysisImp("imp", test, sink)];
        connectThem = () => (port.connect(imp), port.size);
      },
      endOfElaboration: () => expect(connectThem()).toBe(0),
    });
    expect([late.ids["Late Connection"], late.counts.WARNING]).toEqual([1, 1]);
  });

  it.each([
    [undefined, undefined],
    ["a", 1],
    ["a.out", 1],
    ["b", undefined],
  ])("check their positions only where that is configured: %s (TLM-2)", (inst, warnings) => {
    const { ids } = pass({
      build(test) {
        if (inst) test.setConfig(inst, "check_connection_relationships", 1);
        const distant = new Component("inner", new Component("b", test));
        const port = new BlockingPutPort("out", new Component("a", test));
        port.connect(new BlockingPutImp("in", distant, sink));
      },
    });
    expect(ids["Connection Warning"]).toBe(warnings);
  });

  it("are fatal to call while unbound (TLM-3)", () => {
    let port!: BlockingPutPort<number>;
    const { failures } = play({
      build: (test) => (port = new BlockingPutPort("out", test, { minSize: 0 })),
      body: () => port.put(1),
    });
    expect(failures).toMatchObject([{ severity: "FATAL", name: "ovm_test_top.out" }]);
  });
});
