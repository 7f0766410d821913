import { describe, expect, it } from "vitest";
import { BOTH, expectFixes, expectMarked, lint } from "./lint.ts";

const setUp = `
  import { all, delay, delay as sleep, fork, keep, Mailbox, Simulation } from "@ovm-ts/kernel";
  import * as kernel from "@ovm-ts/kernel";
  const sim = new Simulation();
  const clk = sim.signal("clk");
  const box = new Mailbox();
  const ready = Math.random() > 0.5;`;
const inTask = (lines: string[]) => `${setUp}\nsim.spawn(function* () {\n${lines.join("\n")}\n});`;

describe.each(BOTH)("no-dropped-task, %s", (mode) => {
  it("finds the library's waits wherever their value is lost", () => {
    expectMarked(
      mode,
      `${setUp}
      sim.spawn(function* () {
        delay(1); // !dropped
        sleep(1); // !dropped
        kernel.settled(); // !dropped
        clk.posedge; // !dropped
        void delay(1); // !dropped
        ready && delay(1); // !dropped
        ready ? delay(1) : yield* delay(2); // !dropped
        for (let i = 0; i < 2; i++, clk.negedge) {} // !dropped
        [1, 2].forEach((n) => delay(n)); // !outsideTask
        [1, 2].forEach((n) => { return delay(n); }); // !outsideTask
        [1, 2].forEach(function* (n) { yield* delay(n); }); // !neverCalled
        while (!clk.posedge) {} // !tested
        return delay(1); // !returned
      });
      delay(1); // !outsideTask
      async function main() {
        await clk.posedge; // !awaited
        await delay(1); // !awaited
        await sim.runAsync();
      }`,
    );
  });

  it("finds the user's own tasks", () => {
    expectMarked(
      mode,
      `${setUp}
      function* reset() { yield* delay(5); }
      function* twice() { yield* reset(); yield* twice(); }
      const idle = function* () {};
      class Driver {
        *drive() {
          this.#beat(); // !dropped
          this.log();
          twice(); // !dropped
          idle(); // !dropped
          yield* this.#beat();
        }
        *#beat() { yield* clk.posedge; }
        log() {}
      }
      const driver = new Driver();
      driver.drive(); // !outsideTask`,
    );
  });

  it("accepts tasks that are waited for, forked, stored or passed on", () => {
    expectMarked(
      mode,
      `${setUp}
      const pause = () => delay(1);
      function later() { return delay(1); }
      let stored;
      sim.spawn(function* () {
        yield* delay(1);
        yield* box.get();
        fork(delay(1));
        fork(() => delay(1));
        stored = delay(1);
        keep(stored);
        if (ready) box.tryPut(1);
        yield* all(...[1, 2].map((n) => delay(n)));
      });`,
    );
  });

  it("leaves ordinary iterators and other people's functions alone", () => {
    expectMarked(
      mode,
      `
      import { setTimeout as delay } from "node:timers/promises";
      const table = new Map([[1, [2]]]);
      function* numbers() { yield 1; yield* more(); yield* table.get(1); return more(); }
      function* more() { yield 2; table.get(1); }
      async function* lines() { yield await delay(1); }
      numbers();
      lines();
      delay(1);`,
    );
  });

  it("adds yield* where the function can wait", () => {
    expectFixes(mode, inTask, [
      ["delay(1);", "yield* delay(1);"],
      ["clk.posedge;", "yield* clk.posedge;"],
      ["ready && delay(1);", "ready && (yield* delay(1));"],
      ["if (!all()) {}", "if (!(yield* all())) {}"],
      ["[1].forEach((n) => delay(n));"],
      ["return delay(1);", "return yield* delay(1);"],
    ]);
  });
});

describe("no-dropped-task", () => {
  it("goes by the type, whatever the name", () => {
    expectMarked(
      "with types",
      `${setUp}
      import type { Task } from "@ovm-ts/kernel";
      interface Bus { write(): Task; maybe?(): Task<number>; hook(): Task | void; put(): void }
      declare const bus: Bus;
      class Base { build(): void {} *run(): Task {} body(): Task | void {} }
      class Derived extends Base {
        override *build(): Task {} // !neverCalled
        override *body(): Task {}
        override *run(): Task {
          bus.write(); // !dropped
          bus.maybe?.(); // !dropped
          bus.hook(); // !dropped
          box.put(1); // !dropped
          clk.changed; // !dropped
          super.run(); // !dropped
          [1, 2].map((n) => delay(n)); // !mapped
          clk.onChange(() => bus.write()); // !outsideTask
          bus.put();
          const optional = bus.maybe?.();
          if (optional) yield* optional;
        }
      }
      function pass<T extends Task>(make: () => T) {
        make(); // !outsideTask
      }
      function check(task: Task) { if (!task) throw new Error("no task"); }
      function* prepare(): Task<Task> { return delay(1); }`,
    );
  });

  it("does not fix a task that may be missing", () => {
    expectFixes("with types", inTask, [["(ready ? box : undefined)?.get();"]]);
  });

  it("without types, suspects a call by its name or its use elsewhere, and only suggests", () => {
    const code = `
      import { Driver } from "ovm-ts/seq";
      import { reset } from "./reset.js";
      class Mine extends Driver {
        *run() {
          this.seqItemPort.getNextItem(); // !dropped
          this.port.put(1); // !suspected
          this.sequence.start(this.sequencer); // !suspected
          this.coverage.start();
          this.seqItemPort.put(response);
          reset(); // !suspected
          yield* reset();
        }
        report() { this.cache.put(1); }
      }`;
    expectMarked("JavaScript", code);
    expect(lint("JavaScript", code)[1]).toMatchObject({
      suggestions: [{ fix: { text: "yield* this.port.put(1)" } }],
    });
    expect(lint("JavaScript", code)[1]).not.toHaveProperty("fix");
  });

  it("without types, believes a declared Task", () => {
    expectMarked(
      "TypeScript without types",
      `
      function* send(): Task<number> { return yield* unknown(); }
      function* list(): Iterable<Task> { yield send(); }
      send(); // !outsideTask
      list();`,
    );
  });

  it("says what was dropped and what to do", () => {
    expect(lint("JavaScript", inTask(["delay(10);"]))).toMatchObject([
      {
        ruleId: "ovm/no-dropped-task",
        severity: 2,
        message:
          "`delay(10)` is a Task that never runs. Wait for it with yield*, or start it with fork().",
      },
    ]);
  });
});

describe.each(BOTH)("no-bare-yield, %s", (mode) => {
  it("finds a yield without its star in a task, and nowhere else", () => {
    expectMarked(
      mode,
      `${setUp}
      sim.spawn(function* () {
        yield; // !nothingToWaitFor
        yield 10; // !nothingToWaitFor
        yield box.get(); // !missingStar
        function* inner() { yield 1; }
      });
      function* pulse() {
        yield clk.posedge; // !missingStar
      }
      function* numbers() { yield; yield 10; }`,
    );
  });

  it("adds the star before a task", () => {
    expectFixes(mode, inTask, [["yield delay(1);", "yield* delay(1);"], ["yield 10;"]]);
  });
});

describe("no-bare-yield", () => {
  it("goes by what the generator is declared or expected to be", () => {
    expectMarked(
      "with types",
      `${setUp}
      import type { Task } from "@ovm-ts/kernel";
      function* declared(): Task {
        yield; // !nothingToWaitFor
      }
      const expected: () => Task = function* () {
        yield; // !nothingToWaitFor
      };
      function* waits(): Generator<Task> { yield delay(1); }`,
    );
  });
});
