import { Component, Objection, ovmTop, testDone, type Objector } from "@ovm-ts/core";
import { delay, Simulation, type Task } from "@ovm-ts/kernel";
import fc from "fast-check";
import { beforeEach, describe, expect, it } from "vitest";
import { pass, play } from "../components/bench.ts";

let calls: string[];
beforeEach(() => void (calls = []));

class Listener extends Component {
  holdsFor = 0;
  override raised(objection: Objection, source: Objector, count: number): void {
    this.note(`raised ${objection.name} ${source.fullName} ${count}`);
  }
  override dropped(objection: Objection, source: Objector, count: number): void {
    this.note(`dropped ${objection.name} ${source.fullName} ${count}`);
  }
  override *allDropped(): Task {
    this.note("allDropped");
    if (this.holdsFor > 0) yield* delay(this.holdsFor);
  }
  note(what: string): void {
    calls.push(`${this.simulation.now} ${this.name} ${what}`);
  }
}

interface Scene {
  busy: Objection;
  env: Listener;
  agent: Listener;
}

/** Runs `body` with `env.agent` and an objection of its own. */
function inScene(body: (scene: Scene) => Task): void {
  const sim = new Simulation();
  sim.spawn(function* () {
    const env = new Listener("env", null);
    yield* body({ busy: new Objection("busy"), env, agent: new Listener("agent", env) });
  });
  sim.run();
}

describe("an objection", () => {
  it("counts for the objector and totals up the chain, calling each component (PHASE-9)", () => {
    inScene(function* ({ busy, env, agent }) {
      const sequence = { fullName: "seq", objectionParent: agent };
      busy.raiseObjection(sequence, 3);
      busy.raiseObjection(env);
      busy.raiseObjection();
      busy.dropObjection(sequence);
      const chain = [sequence, agent, env, ovmTop()];
      expect(chain.map((at) => busy.getObjectionCount(at))).toEqual([2, 0, 1, 1]);
      expect(chain.map((at) => busy.getObjectionTotal(at))).toEqual([2, 2, 3, 4]);
      expect([busy.getObjectionCount(), busy.getObjectionTotal()]).toEqual([1, 4]);
    });
    expect(calls).toEqual([
      ...["0 agent raised busy seq 3", "0 env raised busy seq 3", "0 env raised busy env 1"],
      ...["0 agent dropped busy seq 1", "0 env dropped busy seq 1"],
    ]);
  });

  it("is fatal to drop what the object itself has not raised (PHASE-9)", () => {
    const { failures } = play({
      build: (test) => new Component("child", test),
      *body(test) {
        test.getChild("child")!.raiseObjection();
        test.dropObjection(2);
      },
    });
    expect(failures).toMatchObject([{ severity: "FATAL", id: "OBJTN_ZERO" }]);
    expect(failures[0]!.location!.file).toContain("objection.test.ts");
  });

  it("refuses a count that is none (PHASE-9)", () => {
    inScene(function* ({ busy, env }) {
      for (const count of [-1, 0.5, NaN, env as never]) {
        expect(() => busy.raiseObjection(env, count)).toThrow("whole number");
      }
    });
  });

  it("drops along the way it raised, and then forgets the objector (PHASE-9)", () => {
    inScene(function* ({ busy, env, agent }) {
      const sequence = { fullName: "seq", objectionParent: agent as Objector | null };
      busy.raiseObjection(sequence);
      sequence.objectionParent = null;
      busy.dropObjection(sequence);
      yield* delay(1);
      expect([busy.isClear, busy.getObjectionTotal(env), busy.objectors]).toEqual([true, 0, []]);
      busy.raiseObjection(sequence);
      expect([busy.getObjectionTotal(agent), busy.getObjectionTotal()]).toEqual([0, 1]);
    });
  });

  it("drains, runs allDropped and only then moves the drop up, so drains add (PHASE-10)", () => {
    inScene(function* ({ busy, env, agent }) {
      busy.setDrainTime(agent, 10);
      busy.setDrainTime(env, 100);
      agent.holdsFor = 5;
      busy.raiseObjection(agent);
      busy.dropObjection(agent);
      yield* delay(114);
      expect([busy.getObjectionTotal(env), busy.getObjectionTotal()]).toEqual([0, 1]);
      yield* delay(2);
      expect(busy.isClear).toBe(true);
    });
    expect(calls.slice(2)).toEqual([
      ...["0 agent dropped busy env.agent 1", "10 agent allDropped"],
      ...["15 env dropped busy env.agent 1", "115 env allDropped"],
    ]);
  });

  it.each([5, 12])(
    "is cancelled by a raise at %d, and ancestors see the net change (PHASE-10)",
    (time) => {
      inScene(function* ({ busy, env, agent }) {
        busy.setDrainTime(agent, 10);
        agent.holdsFor = 5;
        busy.raiseObjection(agent, 3);
        busy.dropObjection(agent, 3);
        yield* delay(time);
        busy.raiseObjection(agent, 2);
        yield* delay(50);
        expect(busy.getObjectionTotal(env)).toBe(2);
      });
      expect(calls.filter((call) => call.includes(" env "))).toEqual([
        "0 env raised busy env.agent 3",
        `${time} env dropped busy env.agent 1`,
      ]);
      expect(calls.includes("10 agent allDropped")).toBe(time > 10);
    },
  );

  it("lets allDropped object once more (PHASE-10)", () => {
    class Lingerer extends Component {
      rounds = 2;
      override *allDropped(): Task {
        if (this.rounds-- === 0) return;
        this.raiseObjection();
        yield* delay(10);
        this.dropObjection();
      }
    }
    const { time } = pass({
      build: (test) => new Lingerer("lingerer", test).raiseObjection(),
      *run(test) {
        test.getChild("lingerer")!.dropObjection();
      },
    });
    expect(time).toBe(20);
  });

  it("puts off the end of the test by the drain times of test_done (PHASE-10)", () => {
    const { time } = pass({
      build(test) {
        test.setDrainTime(20);
        testDone().setDrainTime(null, 300);
      },
      body: () => delay(1),
    });
    expect(time).toBe(321);
  });

  it("of a user's own neither stops a phase nor holds it (PHASE-11)", () => {
    const { time, counts } = pass({
      *run(test) {
        const mine = new Objection("mine");
        mine.raiseObjection({ fullName: "anything" });
        const other = new Objection("other");
        other.raiseObjection(test);
        other.dropObjection(test);
        yield* delay(10);
        test.raiseObjection();
        test.dropObjection();
      },
    });
    expect([time, counts.WARNING]).toEqual([10, 0]);
  });

  it("has totals that are the sums of the counts once all drains are over (PHASE-9, PHASE-10)", () => {
    const step = fc.record({
      who: fc.nat(4),
      change: fc.integer({ min: -3, max: 2 }),
      wait: fc.nat(4),
    });
    const drains = fc.array(fc.nat(3), { minLength: 5, maxLength: 5 });
    const property = fc.property(fc.array(step, { maxLength: 40 }), drains, (steps, times) =>
      inScene(function* ({ busy, env, agent }) {
        const all = [ovmTop(), env, agent, new Component("leaf", agent), new Component("b", env)];
        const own = all.map(() => 0);
        all.forEach((component, i) => busy.setDrainTime(component, times[i]!));
        for (const { who, change, wait } of steps) {
          const count = Math.max(change, -own[who]!);
          own[who]! += count;
          if (count > 0) busy.raiseObjection(all[who], count);
          else busy.dropObjection(all[who], Math.abs(count));
          if (wait > 0) yield* delay(wait - 1);
          if (own.some((n) => n > 0)) expect(busy.isClear).toBe(false);
        }
        yield* delay(20);
        const below = (top: Component) =>
          own.reduce((sum, n, i) => sum + (all[i]!.fullName.startsWith(top.fullName) ? n : 0), 0);
        expect(all.map((at) => busy.getObjectionTotal(at))).toEqual(all.map(below));
        expect(busy.isClear).toBe(below(ovmTop()) === 0);
      }),
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
