import { Component, designFinished, globalStopRequest, insertPhase, ovmTop } from "@ovm-ts/core";
import { setGlobalStopTimeout, setGlobalTimeout, testDone } from "@ovm-ts/core";
import { clock, delay, fork, SimEvent, type Simulation, type Task } from "@ovm-ts/kernel";
import { beforeEach, describe, expect, it } from "vitest";
import { pass, play, Worker } from "../components/bench.ts";

let calls: string[];
beforeEach(() => void (calls = []));

const withClock = {
  setup: (sim: Simulation) => void sim.spawn(clock(sim.signal("clk", { width: 1 }), 10)),
};

function* ticker(self: Component): Task {
  try {
    for (;;) yield* delay(10);
  } finally {
    calls.push(`${self.name} killed@${self.simulation.now}`);
  }
}

function* stopAfter(time: number): Task {
  yield* delay(time);
  globalStopRequest();
}

class Stopper extends Component {
  override enableStopInterrupt: boolean | number = 1;
  takes = 5;
  override *stop(phaseName: string): Task {
    calls.push(`stop ${phaseName} ${this.name}@${this.simulation.now}`);
    yield* delay(this.takes);
  }
}

describe("the end of a phase that takes time", () => {
  it("does not come with the return of run, and kills forks before later phases (PHASE-5)", () => {
    const { time } = pass({
      *run(test) {
        fork(ticker(test));
        fork(stopAfter(25));
      },
      extract: () => calls.push("extract"),
    });
    expect([calls, time]).toEqual([["ovm_test_top killed@25", "extract"], 25]);
  });

  it("lets everything else at the last instant happen (PHASE-5)", () => {
    pass({
      build: (test) =>
        new Worker("monitor", test, function* () {
          for (const time of [5, 5, 0, 0]) yield* delay(time);
          calls.push("seen");
        }),
      run: () => stopAfter(10),
    });
    expect(calls).toEqual(["seen"]);
  });

  it("waits for objections, then for the stop methods side by side, children first (PHASE-6)", () => {
    const { time } = pass({
      build(test) {
        const outer = new Stopper("outer", test);
        new Stopper("inner", outer).takes = 8;
        new Stopper("off", test).enableStopInterrupt = 0;
        new Stopper("turnedOn", test).enableStopInterrupt = false;
      },
      *body(test) {
        globalStopRequest();
        yield* delay(20);
        test.getChild("turnedOn")!.enableStopInterrupt = true;
      },
    });
    expect(calls).toEqual(["inner", "outer", "turnedOn"].map((name) => `stop run ${name}@20`));
    expect(time).toBe(28);
  });

  it("counts a request in the phase's first instant, from the set-up too (PHASE-6)", () => {
    const stop = function* (): Task {
      globalStopRequest();
    };
    expect(pass({ run: stop }, withClock).time).toBe(0);
    const early = pass({ run: ticker }, { setup: (sim) => void sim.spawn(stop) });
    expect([early.time, early.counts.WARNING]).toEqual([0, 0]);
  });

  it("warns of a request outside such a phase (PHASE-6)", () => {
    const script = { build: globalStopRequest, body: () => delay(9), check: globalStopRequest };
    const { ids, counts, time } = pass(script);
    expect([ids.STPNA, counts.WARNING, time]).toEqual([2, 2, 9]);
  });
});

describe("timeouts", () => {
  it("end the phase with an error, and later phases run (PHASE-7, PHASE-5)", () => {
    const { failures, time, log } = play(
      { build: () => setGlobalTimeout(103), body: ticker, check: () => calls.push("check") },
      withClock,
    );
    expect(failures).toMatchObject([{ severity: "ERROR", id: "TIMOUT", time: 103 }]);
    expect([calls, time]).toEqual([["ovm_test_top killed@103", "check"], 103]);
    expect(log).toContain("timed out after 103 ns.\nObjections:\n  ovm_test_top has 1 raised");
  });

  it("count from the start of the phase, even when set later (PHASE-7)", () => {
    const setAt = (time: number) =>
      play({
        build: () => insertPhase({ name: "warmUp", takesTime: true }, "startOfSimulation"),
        startOfSimulation: () => fork(stopAfter(1000)),
        *body() {
          yield* delay(time);
          setGlobalTimeout(50);
          yield* delay(500);
        },
      }).time;
    expect([setAt(20), setAt(70)]).toEqual([1050, 1070]);
  });

  it("neither fire for a phase that ends on time nor move time on (PHASE-7)", () => {
    expect(pass({ body: () => delay(100) }, { timeout: 100 }).time).toBe(100);
    expect(pass({ body: () => delay(40) }, { timeout: 100 }).time).toBe(40);
  });

  it("take the option of runTest over what the testbench sets (PHASE-7)", () => {
    expect(play({ build: () => setGlobalTimeout(30), body: ticker }, { timeout: 75 }).time).toBe(
      75,
    );
  });

  it("warn when a stop takes too long after its request (PHASE-7)", () => {
    const { ids, counts, time, log } = pass({
      build(test) {
        setGlobalStopTimeout(30);
        new Stopper("slow", test).takes = 1000;
      },
      run: () => stopAfter(12),
    });
    expect([ids.STPTO, counts.WARNING, time]).toEqual([1, 1, 42]);
    expect(log).toContain("ovm_test_top.slow.stop waits for delay(1000)");
  });

  it("are at 9200 s by default (PHASE-7)", () => {
    const script = { build: () => setGlobalTimeout(0), body: () => delay(10_000) };
    expect(play(script, { unit: "s", precision: "ns" }).failures).toMatchObject([
      { id: "TIMOUT", time: 9200 },
    ]);
  });

  it("fire beside a design that finds its events by running to them (PHASE-7)", () => {
    const setup = (sim: Simulation): void => {
      const evaluate = (): void => void (link.nextEvent = Infinity);
      const link = sim.attach({ evaluate, catchUp() {}, close() {} });
      link.lead((limit) => limit);
    };
    const { failures } = play({ body: ticker }, { setup, timeout: 25 });
    expect(failures).toMatchObject([{ id: "TIMOUT", time: 25 }]);
  });

  it("refuse a time that is none (PHASE-7)", () => {
    expect(play({ build: () => setGlobalTimeout(-1) }).ids.TimeError).toBe(1);
  });

  it.each([undefined, 1e6])(
    "come at once, with who waits and who objects, when nothing can run: %s (PHASE-7, ENV-2)",
    (timeout) => {
      class Holder extends Component {
        override describeHang = () => ["seq1 holds the lock"];
      }
      const { failures, time, log } = play(
        {
          build: (test) => new Holder("sqr", test),
          *body() {
            yield* delay(30);
            yield* new SimEvent("never").wait();
          },
          report: () => calls.push("report"),
        },
        { timeout },
      );
      expect([failures.map(({ id }) => id), time, calls]).toEqual([["TIMOUT"], 30, ["report"]]);
      expect(log).toContain("Nothing can ever run again");
      expect(log).toContain("Objections:\n  ovm_test_top has 1 raised");
      expect(log).toContain("Components:\n  ovm_test_top.sqr: seq1 holds the lock");
      expect(log).toMatch(/ovm_test_top.run waits for event never \(.*end.test.ts:\d+\)/);
    },
  );

  it("tell a test that neither objects nor stops what it lacks (PHASE-7, PHASE-11)", () => {
    const { ids, log, time } = play({ run: () => delay(4) });
    expect([ids.TIMOUT, ids.TEST_DONE, time]).toEqual([1, undefined, 4]);
    expect(log).toContain("call raiseObjection() and dropObjection()");
  });
});

describe("the design's $finish", () => {
  const finishAt = (time: number) => ({
    setup(sim: Simulation) {
      withClock.setup(sim);
      sim.spawn(function* () {
        yield* delay(time);
        designFinished(sim);
      });
    },
  });

  it("is an error with the hang report while objections are raised (ENV-2)", () => {
    const { failures, log } = play(
      { body: ticker, check: () => calls.push("check") },
      finishAt(35),
    );
    expect(failures).toMatchObject([{ severity: "ERROR", id: "FINISH", time: 35 }]);
    expect(log).toMatch(/ovm_test_top has 1 raised[^]*ovm_test_top.run waits for delay\(10\)/);
    expect(calls).toContain("check");
  });

  it("is an error while a stop method still waits (ENV-2)", () => {
    const { ids, time } = play({ build: (t) => new Stopper("s", t), run: ticker }, finishAt(35));
    expect([ids.FINISH, time]).toEqual([1, 35]);
  });

  it("is otherwise an orderly end, which no drain time outlasts (ENV-2)", () => {
    expect(pass({ run: ticker }, finishAt(35)).time).toBe(35);
    expect(pass({ body: () => delay(35) }, finishAt(35)).time).toBe(35);
    const draining = { build: (test: Component) => test.setDrainTime(99), body: () => delay(5) };
    expect(pass(draining, finishAt(35)).time).toBe(35);
  });

  it("is what the simulation's own stop() amounts to (ENV-2)", () => {
    const stop = function* (test: Component): Task {
      test.simulation.stop();
      yield* delay(50);
    };
    expect(pass({ run: stop }).time).toBe(0);
    expect(play({ body: stop }).log).toContain("[FINISH] Simulation.stop() was called");
  });
});

describe("killing and suspending", () => {
  function family(test: Component): void {
    const parent = new Worker("parent", test, function* (self) {
      fork(ticker({ name: "fork", simulation: self.simulation } as Component));
      yield* ticker(self);
    });
    new Worker("child", parent, ticker);
    new Worker("other", test, ticker);
  }
  const killing = (kill: (test: Component) => void) =>
    pass({
      build: family,
      *body(test) {
        yield* delay(5);
        kill(test);
        yield* delay(5);
      },
    });

  it("kills one component's process and forks, and not its children (PHASE-8)", () => {
    killing((test) => test.getChild("parent")!.kill());
    expect(calls.filter((call) => call.endsWith("@5"))).toEqual([
      "fork killed@5",
      "parent killed@5",
    ]);
    expect(calls).toContain("child killed@10");
  });

  it("kills a subtree with doKillAll (PHASE-8)", () => {
    killing((test) => test.getChild("parent")!.doKillAll());
    expect(calls.filter((call) => call.endsWith("@10"))).toEqual(["other killed@10"]);
    expect(calls).toHaveLength(4);
  });

  it("ends the phase without stop calls on the root, even from a process it kills (PHASE-8)", () => {
    const { time, ids } = pass({
      build: (test) => new Stopper("stopper", test),
      *body() {
        yield* delay(5);
        ovmTop().doKillAll();
        calls.push("went on");
      },
      check: () => calls.push("check"),
    });
    expect([time, calls, ids.OBJOUT]).toEqual([5, ["check"], 1]);
  });

  it("suspends, resumes and tells the status of that one process (PHASE-8)", () => {
    let worker!: Component;
    const note = (who: string) => calls.push(`${who}@${worker.simulation.now}`);
    pass({
      build(test) {
        worker = new Worker("worker", test, function* () {
          fork(function* () {
            yield* delay(10);
            note("fork");
          });
          yield* delay(10);
          note(worker.getStatus()!);
        });
        expect(worker.getStatus()).toBeUndefined();
      },
      *body() {
        for (const act of [() => {}, () => worker.suspend(), () => worker.resume(), () => {}]) {
          act();
          note(worker.getStatus()!);
          yield* delay(8);
        }
      },
    });
    expect(calls).toEqual([
      ...["waiting@0", "suspended@8", "fork@10"],
      ...["waiting@16", "running@16", "finished@24"],
    ]);
  });
});

describe("the test_done objection", () => {
  it("stops the phase when it clears at the root (PHASE-11)", () => {
    const { log, time } = pass({ body: () => delay(42) }, withClock);
    expect(log).toContain("OVM_INFO @ 42: reporter [TEST_DONE]");
    expect(time).toBe(42);
  });

  it("can be handed from one component to another within a time step (PHASE-11)", () => {
    const { time, ids } = pass({
      build: (test) =>
        new Worker("second", test, function* (self) {
          yield* delay(10);
          yield* delay(0);
          self.raiseObjection();
          yield* delay(10);
          self.dropObjection();
        }),
      body: () => delay(10),
    });
    expect([time, ids.TEST_DONE]).toEqual([20, 1]);
  });

  it("takes only what has a place in the tree (PHASE-11)", () => {
    const { failures, time } = play({
      *body() {
        testDone().raiseObjection({ fullName: "packet" });
        expect(testDone().getObjectionTotal()).toBe(1);
      },
    });
    expect(failures).toMatchObject([{ severity: "ERROR", id: "TEST_DONE_NOHIER" }]);
    expect(time).toBe(0);
  });

  it("is overruled by forceStop, which leaves a warning of what is raised (PHASE-11)", () => {
    const { ids, counts, time, log } = pass({
      build: (test) => new Stopper("stopper", test),
      *body(test) {
        yield* delay(3);
        testDone().forceStop(test);
        yield* delay(100);
      },
    });
    expect([ids.FORCE_STOP, ids.OBJOUT, counts.WARNING, time]).toEqual([1, 1, 2, 8]);
    expect(log).toContain("ends with objections: ovm_test_top has 1 raised");
  });

  it("warns of a raise during the stop calls, which delays nothing (PHASE-11)", () => {
    class Latecomer extends Stopper {
      override *stop(): Task {
        this.raiseObjection();
        yield* delay(2);
      }
    }
    const { ids, time } = pass(
      { build: (t) => new Latecomer("l", t), body: () => delay(1) },
      withClock,
    );
    expect([ids.ILLRAISE, ids.OBJOUT, time]).toEqual([1, 1, 3]);
  });

  it("forgives a drop in the finally block of a process that the phase kills (PHASE-11)", () => {
    const { ids } = pass({
      *run(test) {
        test.raiseObjection();
        try {
          testDone().forceStop();
          yield* delay(100);
        } finally {
          test.dropObjection();
        }
      },
    });
    expect(Object.keys(ids)).toEqual(["FORCE_STOP", "OBJOUT", "RNTST"]);
  });
});
