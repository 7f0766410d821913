import { Component, getCurrentPhase, getPhase, globalStopRequest } from "@ovm-ts/core";
import { insertPhase, Test } from "@ovm-ts/core";
import { currentProcess, delay, fork, type Task } from "@ovm-ts/kernel";
import { BlockingPutPort } from "@ovm-ts/tlm";
import { beforeEach, describe, expect, it } from "vitest";
import { capture, pass, play, scripted, Worker } from "../components/bench.ts";

let calls: string[];
beforeEach(() => void (calls = []));

class Tracer extends Component {
  override build(): void {
    super.build();
    this.note("build");
    if (this.name === "env") for (const name of ["b", "a"]) new Tracer(name, this);
    if (this.name === "a" || this.name === "late") new Tracer("x", this);
  }
  override connect = () => this.note("connect");
  override endOfElaboration = () => this.note("endOfElaboration");
  override startOfSimulation = () => this.note("startOfSimulation");
  override *run(): Task {
    this.note(`run@${this.simulation.now}`);
  }
  override extract = () => this.note("extract");
  override check = () => this.note("check");
  override report = () => this.note("report");

  note(what: string): void {
    calls.push(`${what} ${this.name}`);
  }
}

describe("the order of phases", () => {
  it("builds parents first, does the rest children first, and ends each before the next (PHASE-1)", () => {
    const { time } = pass({ build: (test) => new Tracer("env", test), body: () => delay(7) });
    const later = [
      "connect",
      "endOfElaboration",
      "startOfSimulation",
      "run@0",
      "extract",
      "check",
      "report",
    ];
    expect(calls).toEqual([
      ...["env", "a", "x", "b"].map((name) => `build ${name}`),
      ...later.flatMap((phase) => ["x", "a", "b", "env"].map((name) => `${phase} ${name}`)),
    ]);
    expect(time).toBe(7);
  });

  it("names a phase's process after its component (PHASE-1)", () => {
    pass({
      build: () => expect(currentProcess().name).toBe("ovm_test_top.build"),
      *body() {
        expect(currentProcess().name).toBe("ovm_test_top.run");
      },
    });
  });

  it("counts an explicit call of build (PHASE-2)", () => {
    pass({ build: (test) => new Tracer("a", test).build() });
    expect(calls.filter((call) => call.startsWith("build"))).toEqual(["build a", "build x"]);
  });

  it("lets a component made after build catch up, in order (PHASE-2)", () => {
    pass({ connect: (test) => new Tracer("late", test) });
    expect(calls.slice(0, 6)).toEqual([
      ...["build late", "build x", "connect x", "connect late"],
      ...["endOfElaboration x", "endOfElaboration late"],
    ]);
  });

  it("builds a top-level component that is made behind the walk, before any connect (PHASE-2)", () => {
    pass({ build: () => new Tracer("early", null), connect: () => calls.push("connect test") });
    expect(calls.slice(0, 3)).toEqual(["build early", "connect early", "connect test"]);
  });

  it.each(["endOfElaboration", "startOfSimulation", "check"])(
    "is fatal to create a component in %s (PHASE-2)",
    (phase) => {
      const { ids, counts } = play({ [phase]: (test: Test) => new Component("late", test) });
      expect([ids.ILLCRT, counts.FATAL]).toEqual([1, 1]);
    },
  );

  it("resolves connections before endOfElaboration, and stops after it on any error (PHASE-3, TLM-3)", () => {
    const { log, passed } = play({
      build: (test) => new BlockingPutPort("out", test),
      connect: (test) => test.reportInfo("CONNECT", ""),
      endOfElaboration: (test) => test.reportInfo("EOE", ""),
      startOfSimulation: (test) => test.reportInfo("SOS", ""),
    });
    expect(log).toMatch(
      /\[CONNECT\][^]*OVM_ERROR.* ovm_test_top.out \[Connection Error\][^]*\[EOE\][^]*OVM_FATAL.*\[ovm\] elaboration errors/,
    );
    expect([log.includes("SOS"), passed]).toEqual([false, false]);
  });

  it("goes on after a mere warning in build (PHASE-3)", () => {
    expect(play({ build: (test) => test.reportWarning("W", "") }).passed).toBe(true);
    expect(play({ build: (test) => test.reportError("E", "") }).ids.ovm).toBe(1);
  });
});

describe("a phase method of the wrong kind", () => {
  const withMethod = (name: string, method: unknown) =>
    capture(
      class Wrong extends scripted({}) {
        constructor(instance: string, parent: Component | null) {
          super(instance, parent);
          Object.assign(this, { [name]: method });
        }
      },
    );

  it.each([
    ["build", async () => {}, "must be a plain method"],
    ["check", function* () {}, "must be a plain method"],
    ["check", () => Promise.resolve(), "must be a plain method"],
    ["connect", () => delay(1), "must be a plain method"],
    ["run", () => {}, "must be a generator: write *run()"],
    ["run", async () => {}, "yield* waitFor(promise)"],
    ["run", async function* () {}, "yield* waitFor(promise)"],
    ["check", true, "hidden by a field"],
  ])("is a fatal and not skipped: %s %# (PHASE-1)", (name, method, advice) => {
    const { passed, log, ids } = withMethod(name, method);
    expect([passed, ids.PhaseMethodError]).toEqual([false, 1]);
    expect(log).toContain(`${name}() of ovm_test_top (Wrong)`);
    expect(log).toContain(advice);
  });

  it.each([
    ["check_phase", "check"],
    ["runPhase", "run"],
    ["end_of_elaboration", "endOfElaboration"],
  ])("warns that %s is never called (PHASE-1)", (wrong, right) => {
    class Ported extends Component {
      [wrong](): void {}
    }
    const { ids, log } = pass({ build: (t) => [new Ported("a", t), new Ported("b", t)] });
    expect(ids.PHNAME).toBe(1);
    expect(log).toContain(
      `Ported has a method ${wrong}(), which no phase calls. Name it ${right}()`,
    );
  });
});

describe("inserted phases", () => {
  class Prepared extends Component {
    prepare(): void {
      calls.push(`${getCurrentPhase()!.name} ${this.name}`);
    }
  }
  const tree = (test: Component) => new Prepared("inner", new Prepared("outer", test));

  it.each([
    [true, ["prepare outer", "prepare inner"]],
    [false, ["prepare inner", "prepare outer"]],
  ])(
    "are called in their place on components that have the method, top-down: %s (PHASE-4)",
    (topDown, order) => {
      pass({
        build: (test) => [tree(test), insertPhase({ name: "prepare", topDown }, "connect")],
        connect: () => calls.push("connect"),
        endOfElaboration: () => calls.push("elaborated"),
      });
      expect(calls).toEqual(["connect", ...order, "elaborated"]);
    },
  );

  it("can come first (PHASE-4)", () => {
    const setup = () => void [new Prepared("top", null), insertPhase({ name: "prepare" }, null)];
    pass({ build: () => calls.push("build") }, { setup });
    expect(calls).toEqual(["prepare top", "build"]);
  });

  it("can take time, and then end as run does (PHASE-4, PHASE-5)", () => {
    class Resetter extends Component {
      *reset(): Task {
        this.raiseObjection();
        fork(function* () {
          yield* delay(15);
          calls.push("outlived its phase");
        });
        yield* delay(10);
        this.dropObjection();
      }
    }
    const { time, ids } = pass({
      build(test) {
        new Resetter("resetter", test);
        insertPhase({ name: "reset", takesTime: true }, "start_of_simulation");
      },
      *body(test) {
        calls.push(`run@${test.simulation.now}`);
        yield* delay(20);
      },
    });
    expect([calls, time, ids.TEST_DONE]).toEqual([["run@10"], 30, 2]);
  });

  it("may be inserted again at the same place, but not at another (PHASE-4)", () => {
    const spec = { name: "prepare" };
    pass({
      build(test) {
        tree(test);
        expect(insertPhase(spec, "build")).toBe(insertPhase(spec, getPhase("build")));
      },
      connect: () => insertPhase(spec, "build"),
    });
    expect(calls).toHaveLength(2);
    const moved = play({ build: () => [insertPhase(spec, "build"), insertPhase(spec, "check")] });
    expect(moved.failures[0]).toMatchObject({ severity: "ERROR", id: "PHDUPL" });
  });

  it("are fatal after build, or at a place that has been passed (PHASE-4)", () => {
    const late = play({ connect: () => insertPhase({ name: "prepare" }, "check") });
    const passed = play({ build: () => insertPhase({ name: "prepare" }, null) });
    for (const { failures } of [late, passed]) {
      expect(failures).toMatchObject([{ severity: "FATAL", id: "PHINST" }]);
    }
  });

  it("refuse a name that Component uses, and an unknown place (PHASE-4)", () => {
    expect(play({ build: () => insertPhase({ name: "kill" }, "run") }).log).toContain("a member");
    expect(play({ build: () => insertPhase({ name: "a" }, "chek") }).log).toContain('"check"?');
  });

  it("can be waited for and asked how far they are, like any phase (PHASE-4)", () => {
    function* watch(): Task {
      const phase = getPhase("drain");
      const note = () =>
        calls.push(`${phase.isInProgress} ${phase.isDone} ${currentProcess().simulation.now}`);
      for (const wait of [() => delay(1), () => phase.waitStart(), () => phase.waitDone()]) {
        yield* wait();
        note();
      }
      yield* phase.waitStart();
      yield* phase.waitDone();
      calls.push("returned");
    }
    class Drainer extends Worker {
      *drain(): Task {
        expect(getCurrentPhase()).toBe(getPhase("drain"));
        yield* delay(3);
        globalStopRequest();
      }
    }
    const { simulation } = pass({
      build(test) {
        insertPhase({ name: "drain", takesTime: true }, "run");
        new Drainer("drainer", test, function* () {});
        fork(watch);
      },
      body: () => delay(5),
    });
    expect(calls).toEqual(["false false 1", "true false 5", "false true 8", "returned"]);
    expect(simulation.enter(getCurrentPhase)).toBeNull();
  });
});
