import { Agent, Component, define, enablePrintTopology, Env } from "@ovm-ts/core";
import { findAllComponents, findComponent, Monitor, ovmTop, printTopology } from "@ovm-ts/core";
import { Scoreboard, seedStream, TablePrinter, Test, TreePrinter } from "@ovm-ts/core";
import { currentRandom, Simulation, type Task } from "@ovm-ts/kernel";
import { uint } from "@ovm-ts/random";
import { AnalysisPort } from "@ovm-ts/tlm";
import { describe, expect, it } from "vitest";
import { pass, play } from "./bench.ts";

const fullNames = (components: readonly Component[]) => components.map((c) => c.fullName);

describe("the component tree", () => {
  it("joins names with dots, and puts a null parent under the nameless root (COMP-1)", () => {
    new Simulation().enter(() => {
      const top = new Component("top", null);
      const leaf = new Component("leaf", Component.create("mid", top));
      expect([top.fullName, leaf.fullName, leaf.name]).toEqual(["top", "top.mid.leaf", "leaf"]);
      expect(top.parent).toBe(ovmTop());
      expect([ovmTop().name, ovmTop().fullName, ovmTop().parent]).toEqual(["", "", null]);
    });
  });

  it("keeps the trees of two simulations apart (COMP-1)", () => {
    const [a, b] = [new Simulation(), new Simulation()];
    a.enter(() => new Component("top", null));
    b.enter(() => new Component("top", null));
    expect([ovmTop(a).numChildren, ovmTop(b).numChildren]).toEqual([1, 1]);
  });

  it("is fatal to give two siblings one name (COMP-1)", () => {
    const { ids, log } = play({ build: (t) => [new Env("a", t), new Agent("a", t)] });
    expect(ids.CLDEXT).toBe(1);
    expect(log).toMatch(/OVM_FATAL \S*tree.test.ts\(\d+\).*ovm_test_top.a \(Env\) exists already/);
  });

  it("refuses to clone or rename a component (COMP-1)", () => {
    const { ids, counts } = play({ build: (test) => test.clone() });
    expect([ids.ILLCLN, counts.ERROR]).toEqual([1, 1]);
    expect(play({ build: (test) => (test.name = "x") }).log).toContain("cannot be renamed");
  });

  it("says what to write for a bad name or a forgotten parent (COMP-1)", () => {
    new Simulation().enter(() => {
      expect(() => new Env("a.b", null)).toThrow("has no dot");
      expect(() => new Env("", null)).toThrow("not empty");
      expect(() => Env.create("env", undefined as never)).toThrow('Env.create("env", this)');
    });
    expect(() => new Env("env", null)).toThrow("needs a simulation");
  });

  it("lists children in name order, by character code (COMP-2)", () => {
    pass({
      build(test) {
        for (const name of ["m[2]", "b", "m[10]", "Z"]) new Component(name, test);
        expect(test.children.map(({ name }) => name)).toEqual(["Z", "b", "m[10]", "m[2]"]);
        expect([test.numChildren, test.hasChild("b"), test.hasChild("c")]).toEqual([
          4,
          true,
          false,
        ]);
        expect(test.getChild("b")!.parent).toBe(test);
      },
    });
  });

  it("looks up relative and absolute paths, and warns of a miss with near names (COMP-2)", () => {
    const { ids, counts, log } = pass({
      build(test) {
        const env = new Env("env", test);
        const driver = new Component("driver", env);
        expect(test.lookup("env.driver")).toBe(driver);
        expect(driver.lookup(".ovm_test_top.env")).toBe(env);
        expect(test.lookup("env.drivr")).toBeNull();
        expect(test.getChild("evn")).toBeNull();
      },
    });
    expect([ids["Lookup Error"], ids.NOCHILD, counts.WARNING]).toEqual([1, 1, 2]);
    expect(log).toContain('has no child "drivr". Did you mean "driver"?');
    expect(log).toContain('no child "evn". Did you mean "env"?');
  });

  it("finds components by glob, children before parents (COMP-3)", () => {
    const { ids, counts } = pass({
      build(test) {
        const env = new Env("env", test);
        const [second, first] = [new Agent("m[1]", env), new Agent("m[0]", env)];
        expect(findAllComponents("*env*")).toEqual([first, second, env]);
        expect(fullNames(findAllComponents("*"))).toHaveLength(4);
        expect(findComponent("*.m[1]")).toBe(second);
        expect(findComponent("*.m[?]")).toBe(first);
        expect(findComponent("env")).toBeNull();
      },
    });
    expect([ids.MMATCH, ids.CMPNFD, counts.WARNING]).toEqual([1, 1, 2]);
  });

  it("prints every top-level tree: children and connectors, then fields (COMP-3, OBJ-9)", () => {
    class Box extends Env {
      depth = 3;
      static {
        define(this, { fields: { depth: uint(4) } });
      }
    }
    const { log } = pass({
      build(test) {
        const box = new Box("box", test);
        new AnalysisPort("ap", box);
        new Component("kid", box);
        new Component("hidden", box).printEnabled = false;
        new Component("other", null);
      },
      report: () => printTopology(new TreePrinter({ reference: false })),
    });
    expect(log).toMatch(/other: \(Component\) \{\n\}\novm_test_top: \(Scripted\) \{\n {2}box/);
    expect(log).toMatch(/box: \(Box\) \{\n +ap: -\n +kid: \(Component\) \{\n +\}\n +depth: 'h3\n/);
    expect(log).not.toContain("hidden");
  });

  it("prints the topology after elaboration only on request (PHASE-3)", () => {
    expect(pass({}).ids.OVMTOP).toBeUndefined();
    const { log } = pass({
      build: () => enablePrintTopology(),
      endOfElaboration: (test) => test.reportInfo("EOE", ""),
      startOfSimulation: (test) => test.reportInfo("SOS", ""),
    });
    expect(log).toMatch(/\[EOE\][^]*\[OVMTOP\][^]*\novm_test_top +Scripted[^]*\[SOS\]/);
  });
});

describe("roles", () => {
  it("are plain components (COMP-4)", () => {
    pass({
      build(test) {
        for (const role of [Test, Env, Agent, Monitor, Scoreboard]) {
          const component = role.create(role.name, test);
          expect(component).toBeInstanceOf(Component);
          expect(component.typeName).toBe(role.name);
        }
      },
    });
  });

  it("are active and checking until they are configured otherwise (COMP-4)", () => {
    let agents: Agent[], monitors: Monitor[];
    pass({
      build(test) {
        test.setConfig("a1", "is_active", 0);
        test.setConfig("a2", "isActive", "OVM_PASSIVE");
        test.setConfig("m1", "checks_enable", 0);
        test.setConfig("m2", "coverage_enable", false);
        agents = ["a0", "a1", "a2"].map((name) => Agent.create(name, test));
        monitors = ["m0", "m1", "m2"].map((name) => Monitor.create(name, test));
      },
      connect() {
        expect(agents.map((agent) => agent.isActive)).toEqual(["ACTIVE", "PASSIVE", "PASSIVE"]);
        expect(monitors.map((monitor) => monitor.checksEnable)).toEqual([true, false, true]);
        expect(monitors.map((monitor) => monitor.coverageEnable)).toEqual([true, true, false]);
        expect(agents[1]!.sprint(new TablePrinter())).toContain("PASSIVE");
      },
    });
  });
});

describe("a component's random stream", () => {
  class Drawer extends Component {
    draws = [currentRandom().uint32()];
    override build(): void {
      this.draws.push(currentRandom().uint32());
    }
    override *run(): Task {
      expect(currentRandom()).toBe(this.random);
      this.draws.push(currentRandom().uint32(), currentRandom().fork().uint32());
    }
  }
  class OtherDrawer extends Drawer {}

  function draws({ seed = 1, name = "d", type = Drawer, hasNeighbours = false }): number[] {
    let drawer!: Drawer;
    const build = (test: Test): void => {
      if (hasNeighbours) Drawer.create("a", test).random.uint32();
      drawer = type.create(name, test);
    };
    pass({ build }, { seed, setup: (sim) => void (hasNeighbours && sim.spawn(function* () {})) });
    return drawer.draws;
  }

  it("is the same whatever else the testbench holds (OBJ-12)", () => {
    expect(draws({ hasNeighbours: true })).toEqual(draws({}));
  });

  it("depends on the seed, the full name and the type (OBJ-12)", () => {
    const variants = [{}, { seed: 2 }, { name: "e" }, { type: OtherDrawer }];
    expect(new Set(variants.map((variant) => draws(variant)[2])).size).toBe(4);
  });

  it("has a twin for objects, with a counter for repeats of one type and name (OBJ-12)", () => {
    const next = (sim: Simulation, type: string, name: string) =>
      seedStream(type, name, sim).fork().uint32();
    const [a, b] = [new Simulation(), new Simulation()];
    const first = [next(a, "item", "sqr.req"), next(a, "item", "sqr.req")];
    const others = [next(b, "item", "sqr.rsp"), next(b, "other", "sqr.req")];
    expect([next(b, "item", "sqr.req"), next(b, "item", "sqr.req")]).toEqual(first);
    expect(new Set([...first, ...others]).size).toBe(4);
  });
});
