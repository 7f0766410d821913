import { Component, define, getFactory, LinePrinter, OvmObject, setConfig } from "@ovm-ts/core";
import { object, uint } from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { idsOf, logOf } from "./bench.ts";
import { Packet, set, TaggedPacket } from "./packets.ts";

class Port extends Component {
  width = 8;
  revision = 1;

  static {
    define(this, { fields: { width: uint(8), revision: uint(8, { readonly: true }) } });
  }
}

describe("create", () => {
  it("follows the overrides for its path, which clone bypasses (OBJ-4)", () => {
    logOf(() => {
      const top = new Component("top", null);
      getFactory().setInstOverride("top.p", Packet, TaggedPacket);
      const made = [Packet.create("p", top), Packet.create("p", null, "top"), Packet.create("p")];
      expect(made.map((packet) => packet.typeName)).toEqual(["tagged_pkt", "tagged_pkt", "pkt"]);

      getFactory().setTypeOverride(Packet, TaggedPacket);
      expect(Packet.create("q")).toMatchObject({ name: "q", typeName: "tagged_pkt" });
      expect(new Packet().clone().typeName).toBe("pkt");
    });
  });

  it("simply constructs outside a simulation", () => {
    expect(Packet.create("p")).toMatchObject({ name: "p", typeName: "pkt" });
  });
});

describe("a component's declared fields", () => {
  it("take configuration, unless they are read-only (OBJ-1, OBJ-2)", () => {
    const log = logOf(() => {
      setConfig("port", "width", 16);
      setConfig("port", "revision", 2);
      const port = new Port("port", null);
      port.build();
      expect([port.width, port.revision]).toEqual([16, 1]);
    });
    expect(idsOf(log)).toEqual(["WARNING RDONLY"]);
  });

  it("are printed after those of its children that have printing enabled (OBJ-9)", () => {
    logOf(() => {
      const top = new Port("top", null);
      new Component("b", top);
      new Component("hidden", top).printEnabled = false;
      new Component("a", top);
      expect(top.sprint(new LinePrinter({ reference: false }))).toBe(
        "top: (Port) { a: (Component) { } b: (Component) { } width: 'h8 revision: 'h1 }",
      );
    });
  });
});

describe("a field that holds a component", () => {
  it("reports a deep copy rather than make another component (OBJ-4)", () => {
    class Settings extends OvmObject {
      port?: Port;
      static {
        define(this, { fields: { port: object(Port) } });
      }
    }
    const log = logOf(() => set(new Settings(), { port: new Port("port", null) }).clone());
    expect(idsOf(log)).toEqual(["ERROR ILLCLN"]);
  });
});
