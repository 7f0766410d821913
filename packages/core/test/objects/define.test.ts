import { define, LinePrinter, OvmObject, Transaction } from "@ovm-ts/core";
import { object, rand, uint } from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { bench } from "./bench.ts";
import { Header, Packet, set, TaggedPacket } from "./packets.ts";

const line = new LinePrinter({ reference: false });

describe("an object", () => {
  it("has a name, which is at first its type name (OBJ-1)", () => {
    const packet = new Packet("p");
    expect([packet.name, packet.fullName, packet.typeName]).toEqual(["p", "p", "pkt"]);
    packet.name = "q";
    expect(packet.fullName).toBe("q");
    expect(new Packet().name).toBe("pkt");
  });

  it("has an instance id that is unique, and the same in every run (OBJ-1)", () => {
    const outside = new Header();
    const ids = () =>
      bench().sim.enter(() => [new Header(), new Header()].map((h) => h.instanceId));
    expect([ids(), ids()]).toEqual([
      [1, 2],
      [1, 2],
    ]);
    expect(outside.instanceId).toBeLessThan(0);
    expect(new Header().instanceId).not.toBe(outside.instanceId);
  });

  it("has its base class's fields first, then its own in order (OBJ-1)", () => {
    const packet = set(new TaggedPacket("p"), { d: [2], tag: 3 });
    expect(packet.sprint(line)).toBe(
      "p: (tagged_pkt) { hdr: (header) { len: 'h1 } d: { [0]: 'h2 } tag: 'h3 }",
    );
    expect(packet.packBytes().bytes).toEqual([1, 2, 0x30]);
  });

  it("inherits fields, but no type name, when its class never calls define (OBJ-1)", () => {
    class Plain extends Header {}
    new Header().clone();
    const clone = set(new Plain("p"), { len: 9 }).clone();
    expect(clone.sprint(line)).toBe("p: (Plain) { len: 'h9 }");
  });

  it("refuses a bag of values in place of its name", () => {
    expect(() => new Header({ len: 2 } as never)).toThrow("Set its fields after making it");
  });
});

describe("define", () => {
  it("hands constraints to the solver", () => {
    class Small extends OvmObject {
      size = 0;
      static {
        define(this, {
          fields: { size: rand(uint(16)) },
          constraints: { c: (t) => t.size.eq(77) },
        });
      }
    }
    const small = new Small().seed(1);
    small.randomize();
    expect(small.size).toBe(77);
  });

  it.each([
    ["name", "OvmObject"],
    ["pack", "OvmObject"],
    ["random", "Randomizable"],
    ["transactionId", "Transaction"],
  ])("rejects a field called %s, which %s uses", (field, base) => {
    class Item extends Transaction {}
    expect(() => define(Item, { fields: { [field]: uint(8) } })).toThrow(
      `Field "${field}" of Item would hide ${base}'s ${field}`,
    );
  });

  it("leaves the likely names of fields free", () => {
    const likely = "size data kind id status error length type value addr delay count".split(" ");
    expect(likely.filter((name) => name in new Transaction())).toEqual([]);
  });

  it("rejects a class that is no OvmObject, and a second call", () => {
    expect(() => define(class {} as never)).toThrow("needs a class that extends OvmObject");
    expect(() => define(Header)).toThrow("defined twice");
  });

  it("will not compare a sub-object whose fields it cannot know", () => {
    class Opaque {
      secret = 0;
    }
    class Holder extends OvmObject {
      inner = new Opaque();
      static {
        define(this, { fields: { inner: object(Opaque) } });
      }
    }
    expect(() => new Holder().compare(new Holder())).toThrow("declare the field as handle()");
  });
});
