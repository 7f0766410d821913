import {
  Component,
  define,
  findAllComponents,
  OvmObject,
  setConfig,
  setConfigInt,
} from "@ovm-ts/core";
import type { RunTestOptions } from "@ovm-ts/core";
import { Logic, Simulation } from "@ovm-ts/kernel";
import { array, bool, handle, int, logic, map, object, oneOf, real } from "@ovm-ts/random";
import { string, uint } from "@ovm-ts/random";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { pass, play } from "../components/bench.ts";

class Limits extends OvmObject {
  depth = 1;
  static {
    define(this, { fields: { depth: uint(8) } });
  }
}

class Bus {
  width = 8;
}

class Unit extends Component {
  numMasters = 1;
  offset = 0;
  wide = 0n;
  isFast = false;
  mode: "IDLE" | "BUSY" = "IDLE";
  size: 1 | 2 | 4 = 1;
  label = "";
  ratio = 0.5;
  mask = Logic.from(0, 4);
  limits: Limits | null = new Limits("limits");
  delays = [7];
  pair = [0, 0];
  table = new Map<string, number>();
  version = 1;
  bus: Bus | undefined;
  undeclared = 0;

  static {
    define(this, {
      fields: {
        numMasters: uint(4),
        offset: int(8),
        wide: uint(64),
        isFast: bool(),
        mode: oneOf("IDLE", "BUSY"),
        size: oneOf(1, 2, 4),
        label: string(),
        ratio: real(),
        mask: logic(4),
        limits: object(Limits),
        delays: array(uint(8)),
        pair: array(uint(8), { length: 2 }),
        table: map(string(), uint(8)),
        version: uint(8, { readonly: true }),
        bus: handle(),
      },
    });
  }
}

/** Runs a test with `env.unit`, after `configure`. */
function withUnit(configure: (test: Component, env: Component) => void, options?: RunTestOptions) {
  let unit!: Unit;
  const build = (test: Component): void => {
    const env = new Component("env", test);
    unit = Unit.create("unit", env);
    configure(test, env);
  };
  return { ...play({ build }, options), unit };
}

/** Calls `body` with `top.mid.leaf`, outside any phase. */
function withChain(body: (top: Component, mid: Component, leaf: Component) => void): void {
  new Simulation().enter(() => {
    const top = new Component("top", null);
    const mid = new Component("mid", top);
    body(top, mid, new Component("leaf", mid));
  });
}

describe("a setting", () => {
  it('is for the holder with "", and for its descendants only with * (CFG-1)', () => {
    withChain((top, mid, leaf) => {
      mid.setConfigInt("", "own", 1);
      mid.setConfigInt("*", "below", 2);
      setConfigInt("top.mid.l??f", "global", 3);
      const seen = (field: string) => [top, mid, leaf].map((at) => at.getConfigInt(field));
      expect(seen("own")).toEqual([undefined, 1, undefined]);
      expect(seen("below")).toEqual([undefined, undefined, 2]);
      expect(seen("global")).toEqual([undefined, undefined, 3]);
    });
  });

  it("may have a glob for a field, and targets that come later (CFG-1)", () => {
    withChain((top) => {
      top.setConfigString("m[*]", "*_name", "x");
      const late = new Component("m[0]", top);
      expect([late.getConfigString("busName"), late.getConfigString("named")]).toEqual([
        "x",
        undefined,
      ]);
    });
  });

  it("reaches exactly the components that its glob matches, among many (CFG-1)", () => {
    const text = (units: string) =>
      fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 6 });
    const property = fc.property(
      fc.array(text("ab.*?["), { maxLength: 12 }),
      text("ab["),
      text("ab"),
      (globs, a, b) =>
        withChain((top) => {
          const target = new Component(b, new Component(a, top));
          globs.forEach((glob, i) => top.setConfig(glob, `f${i}`, i));
          const expected = globs.map((glob, i) => {
            const source = glob.replace(/[.[]/g, "\\$&").replaceAll("?", ".").replaceAll("*", ".*");
            const isMatch = new RegExp(`^${source}$`).test(`${a}.${b}`);
            expect(findAllComponents(`top.${glob}`).includes(target)).toBe(isMatch);
            return isMatch ? i : undefined;
          });
          expect(globs.map((_, i) => target.getConfig(`f${i}`))).toEqual(expected);
        }),
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("wins by being nearest the root, and then latest, at any time (CFG-2)", () => {
    withChain((top, mid, leaf) => {
      const steps: [() => void, number][] = [
        [() => leaf.setConfig("", "n", 1), 1],
        [() => top.setConfig("mid.leaf", "n", 2), 2],
        [() => mid.setConfig("leaf", "n", 3), 2],
        [() => top.setConfig("*", "n", 4), 4],
        [() => setConfig("*", "n", 5), 5],
        [() => top.setConfig("*", "n", 6), 5],
      ];
      for (const [set, winner] of steps) expect((set(), leaf.getConfigInt("n"))).toBe(winner);
    });
  });

  it("is seen only by a get of its kind, and a miss is undefined (CFG-2)", () => {
    withChain((top, mid) => {
      const bus = new Bus();
      for (const value of [7n, "seven", bus]) top.setConfig("mid", "x", value);
      expect([mid.getConfigInt("x"), mid.getConfigString("x")]).toEqual([7, "seven"]);
      expect([mid.getConfigObject("x") === bus, mid.getConfig("x") === bus]).toEqual([true, true]);
      expect([mid.getConfig("y"), top.getConfigInt("x")]).toEqual([undefined, undefined]);
    });
  });

  it("is refused if it is undefined, of the wrong kind or for no field (CFG-1)", () => {
    withChain((top) => {
      expect(() => top.setConfig("*", "bus", undefined)).toThrow("may not have been made yet");
      expect(() => top.setConfigInt("*", "n", "2" as never)).toThrow('"2" is no int');
      expect(() => top.setConfig("*", "a[", 1)).toThrow("names no field");
      top.setConfigInt("", "big", 2n ** 60n);
      expect(() => top.getConfigInt("big")).toThrow("Use getConfig");
    });
  });

  it("can be required, with an error that shows what came close (CFG-2)", () => {
    withChain((top, mid, leaf) => {
      const bus = new Bus();
      top.setConfig("mid", "vif", bus);
      top.setConfig("*", "vfi", 1);
      expect(mid.requireConfig("vif", Bus)).toBe(bus);
      expect(() => mid.requireConfig("vif", Limits)).toThrow("to be a Limits, but it is (Bus)");
      expect(() => leaf.requireConfig("vif")).toThrow(
        /top.mid.leaf needs a setting for "vif".*"vfi"\?.*\n {2}Meant for others: top.mid.vif = \(Bus\)/,
      );
    });
  });
});

describe("an object in a setting", () => {
  it("is cloned for a reader only if both the set and the get ask (CFG-3)", () => {
    withChain((top, mid) => {
      const limits = new Limits();
      top.setConfigObject("*", "copied", limits);
      top.setConfigObject("*", "shared", limits, false);
      limits.depth = 9;
      const get = (field: string, clone: boolean) => mid.getConfigObject<Limits>(field, clone)!;
      expect([get("copied", true).depth, get("copied", false).depth]).toEqual([1, 1]);
      expect(get("copied", true)).not.toBe(get("copied", true));
      expect(get("copied", false)).toBe(get("copied", false));
      expect(get("shared", true)).toBe(limits);
    });
  });

  it("reaches a declared field as the set says (CFG-3)", () => {
    const limits = Object.assign(new Limits(), { depth: 5 });
    expect(withUnit((test) => test.setConfig("*", "limits", limits)).unit.limits).toBe(limits);
    const { unit } = withUnit((test) => test.setConfigObject("*", "limits", limits));
    expect(unit.limits!.depth).toBe(5);
    expect(unit.limits).not.toBe(unit.getConfigObject("limits", false));
  });

  it("cannot be a snapshot of a component, and is shared if it is no OvmObject (CFG-3)", () => {
    const { failures } = withUnit((test, env) => test.setConfigObject("*", "peer", env));
    expect(failures[0]).toMatchObject({ severity: "ERROR", id: "INVCLNC" });
    const bus = new Bus();
    expect(withUnit((test) => test.setConfigObject("*", "bus", bus)).unit.bus).toBe(bus);
  });
});

describe("the base build", () => {
  it.each<[string, unknown, Partial<Unit>]>([
    ["num_masters", 2, { numMasters: 2 }],
    ["offset", -128, { offset: -128 }],
    ["wide", 5, { wide: 5n }],
    ["is_fast", 1, { isFast: true }],
    ["mode", 1, { mode: "BUSY" }],
    ["mode", "BUSY", { mode: "BUSY" }],
    ["size", 4, { size: 4 }],
    ["label", "x", { label: "x" }],
    ["ratio", 0.25, { ratio: 0.25 }],
    ["mask", "10xz", { mask: Logic.from("10xz", 4) }],
    ["limits", null, { limits: null }],
    ["limits.depth", 3, { limits: { depth: 3 } as Limits }],
    ["delays", 3, { delays: [7, 0, 0] }],
    ["delays", [1, 2], { delays: [1, 2] }],
    ["delays[2]", 4, { delays: [7, 0, 4] }],
    ["pair[*]", 4, { pair: [4, 4] }],
    ["table[Key_1]", 4, { table: new Map([["Key_1", 4]]) }],
    ["table", new Map([["a", 1]]), { table: new Map([["a", 1]]) }],
    ["*e*", "text", { label: "text", numMasters: 1, mode: "IDLE" }],
  ])("writes %s = %s to its field (CFG-4)", (field, value, expected) => {
    const { unit, counts } = withUnit((test) => test.setConfig("env.unit", field, value));
    expect(unit).toMatchObject(expected);
    expect(counts).toMatchObject({ WARNING: 0, ERROR: 0, FATAL: 0 });
  });

  it.each<[string, unknown, string]>([
    ["version", 2, "RDONLY"],
    ["numMasters", "2", "MTCTYP"],
    ["numMasters", 16, "MTCTYP"],
    ["isFast", 2, "MTCTYP"],
    ["mode", 2, "MTCTYP"],
    ["size", 3, "MTCTYP"],
    ["label", 1, "MTCTYP"],
    ["limits", new Bus(), "MTCTYP"],
    ["delays", [1, 256], "MTCTYP"],
    ["pair", 3, "MTCTYP"],
    ["pair[2]", 3, "CFGNTS"],
  ])("warns of %s = %s with %s, and assigns nothing (CFG-4)", (field, value, id) => {
    const { unit, ids, counts } = withUnit((test) => test.setConfig("env.unit", field, value));
    expect([ids[id], counts.WARNING]).toEqual([1, 1]);
    expect(unit.sprint()).toBe(withUnit(() => {}).unit.sprint());
  });

  it("writes the weakest first, so that the highest setter wins (CFG-4, ENV-5)", () => {
    const { unit } = withUnit((test, env) => {
      test.setConfig("*", "delays[1]", 5);
      test.setConfig("*", "numMasters", 3);
      env.setConfig("unit", "numMasters", 2);
      env.setConfig("unit", "delays", [1, 2, 3]);
    });
    expect(unit).toMatchObject({ numMasters: 3, delays: [1, 5, 3] });
  });

  it("is needed for that, and later settings need a get (CFG-4)", () => {
    class Skipper extends Unit {
      override build(): void {}
    }
    let skipper: Unit, unit: Unit;
    const { log } = pass({
      build(test) {
        test.setConfig("skipper", "numMasters", 2);
        [skipper, unit] = [new Skipper("skipper", test), new Unit("unit", test)];
      },
      connect: (test) => test.setConfig("unit", "numMasters", 3),
      check: () =>
        expect([skipper.numMasters, unit.numMasters, unit.getConfigInt("numMasters")]).toEqual([
          1, 1, 3,
        ]),
    });
    expect(log).toContain("does not call super.build()");
  });

  it("takes the typed form only for its class, and to any property (CFG-4)", () => {
    const { unit, counts } = withUnit((test) => {
      test.setConfig(Unit, "*", "numMasters", 2);
      test.setConfig(Unit, "*", "undeclared", 8);
    });
    expect([unit.numMasters, unit.undeclared, counts.WARNING]).toEqual([2, 8, 0]);
    expect(unit.parent!.getConfig("numMasters")).toBeUndefined();
  });

  it.each([
    [1, 1],
    ["OVM_FULL", 400],
    [true, 1],
  ])("sets the recording detail from %s (CFG-4, REC-3)", (value, level) => {
    const { unit, counts } = withUnit((test) => test.setConfig("*", "recording_detail", value));
    expect([unit.recordingDetail, counts.WARNING]).toEqual([level, 0]);
  });
});

describe("the check of usage", () => {
  it.each<[string, string, string]>([
    [
      "env.unit",
      "numMaster",
      'no component that matches has numMaster. Did you mean "numMasters"?',
    ],
    ["env.unti", "numMasters", 'no component matches env.unti. Did you mean "unit"?'],
    ["*", "undeclared", "no declared field. Add it to the fields of define()"],
    ["*", "limits.depht", 'Did you mean "depth"?'],
  ])("warns after report of %s.%s, with what is near (CFG-5)", (inst, field, advice) => {
    const { log, counts } = withUnit((test) => test.setConfig(inst, field, 2));
    expect(log).toContain(
      `[CFGNTS] ovm_test_top.${inst}.${field} = 2 (set by ovm_test_top) was never used`,
    );
    expect([counts.WARNING, log.includes(advice)]).toEqual([1, true]);
  });

  it("spares a setting that was read as late as report, or outranked (CFG-5)", () => {
    const { counts } = pass({
      build: (test) => [test.setConfig("", "n", 1), test.setConfig("", "n", 2)],
      report: (test) => test.getConfigInt("n"),
    });
    expect(counts.WARNING).toBe(0);
  });

  it("can list what a component sees, strongest first (CFG-5)", () => {
    const { log } = withUnit((test, env) => {
      test.setConfig("*", "label", "high");
      env.setConfig("unit", "label", "low");
      env.printConfigSettings(true);
    });
    expect(log).toContain(
      [
        "Settings seen by ovm_test_top.env, strongest first:",
        '  ovm_test_top.*.label = "high" (set by ovm_test_top)',
        "Settings seen by ovm_test_top.env.unit, strongest first:",
        '  ovm_test_top.*.label = "high" (set by ovm_test_top)',
        '  ovm_test_top.env.unit.label = "low" (set by ovm_test_top.env)',
      ].join("\n"),
    );
  });

  it("can trace which setting won, and why the others lost (ENV-5)", () => {
    const configure = (test: Component, env: Component): void => {
      test.setConfig("*", "offset", 1);
      test.setConfig("*", "offset", 2);
      env.setConfig("unit", "offset", 3);
    };
    expect(withUnit(configure).ids.CFGTRC).toBeUndefined();
    expect(withUnit(configure, { traceConfig: true }).log).toContain(
      [
        "ovm_test_top.env.unit [CFGTRC] offset: ovm_test_top.*.offset = 2 (set by ovm_test_top) wins",
        "  over ovm_test_top.*.offset = 1 (set by ovm_test_top): set earlier",
        "  over ovm_test_top.env.unit.offset = 3 (set by ovm_test_top.env): set further from the root",
      ].join("\n"),
    );
  });
});

describe("a setting from the command line", () => {
  it.each<[string, Partial<Unit>]>([
    ["ovm_test_top.env.unit.num_masters=0xf", { numMasters: 15 }],
    ["env.unit.offset=-3", { offset: -3 }],
    ["*.wide=64'hffff_ffff_ffff_ffff", { wide: 2n ** 64n - 1n }],
    ["*unit.isFast=true", { isFast: true }],
    ["*.mode=busy", { mode: "BUSY" }],
    ["*.label=12=a.b", { label: "12=a.b" }],
    ["*.ratio=1e-2", { ratio: 0.01 }],
    ["*.limits.depth=9", { limits: { depth: 9 } as Limits }],
    ["env.unit.table[a.b]=1", { table: new Map([["a.b", 1]]) }],
  ])("is converted to the type of its field: %s (CFG-4)", (setting, expected) => {
    const { unit, passed } = withUnit(() => {}, { settings: [setting] });
    expect(unit).toMatchObject(expected);
    expect(passed).toBe(true);
  });

  it("outranks even the root, and reaches a get (CFG-2, ENV-5)", () => {
    const settings = ["*.numMasters=4", "count=12", "env.unit.undeclared=6"];
    const { unit, passed, log } = withUnit(
      (test) => {
        setConfig("*", "numMasters", 2);
        test.setConfig(Unit, "*", "undeclared", 8);
        const gets = [
          test.getConfigInt("count"),
          test.getConfigString("count"),
          test.getConfig("count"),
        ];
        expect(gets).toEqual([12, "12", 12]);
      },
      { settings, traceConfig: true },
    );
    expect([unit.numMasters, unit.undeclared, passed]).toEqual([4, 6, true]);
    expect(log).toContain(
      "--set *.numMasters=4 wins\n  over *.numMasters = 2 (set by ovm_top): --set comes first\n",
    );
  });

  it.each([
    ["env.unit.numMaster=2", 'Did you mean "numMasters"?', 0],
    ["*.numMaster=2", 'Did you mean "numMasters"?', 0],
    ["env.unti.numMasters=2", 'Did you mean "unit"?', 1],
    ["*.unti.numMasters=2", 'Did you mean "unit"?', 1],
    ["*.limits.depht=2", 'Did you mean "depth"?', 1],
    ["*.numMasters=two", "numMasters takes an unsigned 4-bit integer", 1],
    ["*.mode=BUZY", 'one of IDLE, BUSY. Did you mean "BUSY"?', 1],
    ["*.bus=1", "text cannot give", 1],
    ["*.version=2", "read-only", 1],
    ["numMasters", "must have the form PATH.FIELD=VALUE", 1],
  ])(
    "fails the test, before it runs where that can be known: %s (CFG-5)",
    (setting, advice, fatals) => {
      const { passed, log, counts, failures } = withUnit(() => {}, { settings: [setting] });
      expect(log).toContain(advice);
      expect([passed, counts.FATAL, failures[0]!.text.includes(setting)]).toEqual([
        false,
        fatals,
        true,
      ]);
    },
  );

  it("fails the test if a get wants a number and it is none (CFG-2)", () => {
    const check = (test: Component) => expect(test.getConfigInt("count")).toBeUndefined();
    expect(play({ check }, { settings: ["count=many"] }).failures).toMatchObject([
      { id: "MTCTYP" },
    ]);
  });
});
