import { Component, define, getFactory, OvmObject, type Factory } from "@ovm-ts/core";
import { describe, expect, it, vi } from "vitest";
import { play } from "../components/bench.ts";

class Packet extends OvmObject {
  static {
    define(this);
  }
}
class Short extends Packet {
  static {
    define(this, { name: "short_packet" });
  }
}
class Shorter extends Short {
  static {
    define(this);
  }
}
class Long extends Packet {
  static {
    define(this);
  }
}
class Driver extends Component {
  static {
    define(this);
  }
}
class SlowDriver extends Driver {
  static {
    define(this);
  }
}

/** Runs `body` in a test's check phase. `made` names the class that a `Packet` at a path gets. */
function withFactory(body: (factory: Factory, made: (path?: string) => string) => void) {
  const outcome = play({
    check: () =>
      body(getFactory(), (path) => getFactory().createObject(Packet, path).constructor.name),
  });
  expect(outcome.ids.EXCEPTION, outcome.log).toBeUndefined();
  return outcome;
}

describe("the factory", () => {
  it("creates by type and by name, with overrides for context.name, unlike new (FAC-1)", () => {
    const { passed } = play({
      build(test) {
        test.setInstOverride("?", Driver, SlowDriver);
        getFactory().setInstOverride("elsewhere.*", Driver, SlowDriver);
        test.setInstOverride("p", Packet, Short);
        const made = [
          Driver.create("a", test),
          test.createComponent("driver", "b")!,
          Driver.create("far", test, "elsewhere"),
          Driver.create("plain", test),
          new Driver("c", test),
        ];
        expect(made.map((each) => each instanceof SlowDriver)).toEqual([
          true,
          true,
          true,
          false,
          false,
        ]);
        expect(made[2]!.fullName).toBe("ovm_test_top.far");
        expect(test.createObject("Packet", "p")).toMatchObject({
          name: "p",
          typeName: "short_packet",
        });
        expect(test.createObject(Packet, "q").typeName).toBe("Packet");
      },
    });
    expect(passed).toBe(true);
  });

  it("warns of an unknown name, and gives null (FAC-1)", () => {
    const { ids, counts, log } = withFactory((factory) => {
      expect(factory.createObject("Pakcet", "p")).toBeNull();
      expect(factory.createComponent("nothing", "c", null)).toBeNull();
    });
    expect([ids.BDTYP, counts.WARNING]).toEqual([2, 2]);
    expect(log).toContain('Did you mean "Packet"?');
  });

  it("takes the first instance override for exactly that type, then the type override (FAC-2)", () => {
    withFactory((factory, made) => {
      factory.setInstOverride("a.b.*", Packet, Short);
      factory.setInstOverride("a.b.c", Packet, Shorter);
      expect([made("a.b.c"), made("a.x")]).toEqual(["Short", "Packet"]);
      factory.setTypeOverride(Packet, Long);
      expect([made("a.b.c"), made("a.x")]).toEqual(["Short", "Long"]);
      expect(factory.createObject(Shorter, "a.b.c").constructor).toBe(Shorter);
    });
  });

  it("chains overrides at the same path, up to one of a type to itself (FAC-3)", () => {
    const { passed } = withFactory((factory, made) => {
      factory.setTypeOverride(Packet, Short);
      factory.setInstOverride("a", Short, Shorter);
      factory.setInstOverride("b", Packet, Packet);
      expect([made("a"), made("b"), made("c")]).toEqual(["Shorter", "Packet", "Short"]);
    });
    expect(passed).toBe(true);
  });

  it("reports a loop, and gives the first type that it meets twice (FAC-3)", () => {
    const { failures } = withFactory((factory, made) => {
      factory.setTypeOverride(Packet, Short);
      factory.setTypeOverride(Short, Shorter);
      factory.setTypeOverride("Shorter", "short_packet");
      expect(made()).toBe("Short");
    });
    expect(failures).toMatchObject([{ severity: "ERROR", id: "OVRDLOOP" }]);
    expect(failures[0]!.text).toContain("Packet -> short_packet -> Shorter -> short_packet");
  });

  it.each<(factory: Factory) => unknown>([
    (factory) => [factory.setTypeOverride("short_packet", "Long"), factory.createObject(Short)],
    (factory) => factory.createObject("Driver", "d"),
    (factory) => factory.createComponent("Packet", "p", null),
  ])("is fatal when the result is not of the type or kind asked for: %# (FAC-3)", (create) => {
    expect(withFactory(create).failures).toMatchObject([{ severity: "FATAL", id: "FCTTYP" }]);
  });

  it("replaces or keeps a type override, and affects only later creations (FAC-4)", () => {
    const { log, counts } = withFactory((factory, made) => {
      const early = factory.createObject(Packet);
      factory.setTypeOverride(Packet, Short);
      factory.setTypeOverride("packet", Long);
      factory.setTypeOverride(Packet, Shorter, false);
      factory.setTypeOverride(Packet, "Packet");
      expect([early.typeName, made()]).toEqual(["Packet", "Long"]);
    });
    expect(log).toMatch(/OVM_INFO.*\[TPREGR\].*\nOVM_INFO.*\[TPREGD\].*\nOVM_WARNING.*\[TYPDUP\]/);
    expect(counts.WARNING).toBe(1);
  });

  it("takes names for types, and for an original even unknown ones and globs (FAC-5)", () => {
    class Unregistered extends Packet {}
    class Replacement extends Unregistered {}
    const { passed } = withFactory((factory, made) => {
      factory.setTypeOverride("any_packet", Long);
      expect(factory.createObject("anyPacket")).toBeInstanceOf(Long);
      factory.setTypeOverride("unregistered", Replacement);
      expect(factory.createObject(Unregistered)).toBeInstanceOf(Replacement);
      factory.setInstOverride("a", "Pack*", "shortPacket");
      factory.setInstOverride("b", "packet", Long);
      expect([made("a"), made("b"), made("c")]).toEqual(["Short", "Long", "Packet"]);
    });
    expect(passed).toBe(true);
  });

  it("reports an unknown replacement, and ignores it (FAC-5)", () => {
    const { ids, counts, log } = withFactory((factory, made) => {
      factory.setTypeOverride(Packet, "shrot_packet");
      factory.setInstOverride("*", Packet, "nothing");
      expect(made("a")).toBe("Packet");
      expect(() => factory.setTypeOverride(Packet, undefined as never)).toThrow("not undefined");
    });
    expect([ids.TYPNTF, counts.ERROR]).toEqual([2, 2]);
    expect(log).toContain('Did you mean "short_packet"');
  });

  it("catches what is made below a sequencer's path, and nothing beside it (FAC-6)", () => {
    withFactory((factory) => {
      factory.setInstOverride("env.sqr.*", Packet, Short);
      expect(factory.createObject(Packet, "req", "env.sqr.seq")).toBeInstanceOf(Short);
      expect(factory.createObject(Packet, "req", "env.vsqr.vseq.seq")).not.toBeInstanceOf(Short);
    });
  });

  it("asks for a path only if it matters, and tells when its answers change", () => {
    withFactory((factory) => {
      const path = vi.fn(() => "a");
      const versions = [factory.version];
      factory.setTypeOverride(Packet, Short);
      factory.setInstOverride("a", Long, Long);
      versions.push(factory.version);
      expect([factory.resolve(Packet, path), factory.dependsOnPath(Packet)]).toEqual([
        Short,
        false,
      ]);
      expect(path).not.toHaveBeenCalled();
      factory.setInstOverride("a", Short, Shorter);
      expect([factory.resolve(Packet, path), factory.dependsOnPath(Packet)]).toEqual([
        Shorter,
        true,
      ]);
      expect(new Set([...versions, factory.version]).size).toBe(3);
    });
    withFactory((_, made) => expect(made("a")).toBe("Packet"));
  });

  it("prints its overrides and types, and explains a resolution without creating (FAC-7)", () => {
    const { log } = withFactory((factory) => {
      factory.setInstOverride("x.*", Driver, Driver);
      factory.setInstOverride("env.*", Driver, SlowDriver);
      factory.setTypeOverride(Driver, class Other extends Driver {});
      factory.print();
      // Creating a component this late would be fatal.
      factory.debugCreate("driver", "d", "env");
    });
    expect(log).toContain(
      [
        "Instance overrides, strongest first:",
        "  Driver -> Driver at x.*",
        "  Driver -> SlowDriver at env.*",
        "Type overrides:",
        "  Driver -> Other",
        "Registered types:",
        "",
      ].join("\n"),
    );
    expect(log).toMatch(/Registered types:\n[^]* {2}Long\n {2}Packet\n/);
    expect(log).toContain(
      [
        "A request for Driver at env.d",
        "Overrides applied, in order:",
        "  Driver -> SlowDriver at env.*",
        "Overrides not applied:",
        "  Driver -> Driver at x.* (the path does not match)",
        "  Driver -> Other (outranked)",
        "Result: SlowDriver",
      ].join("\n"),
    );
  });
});
