import { define, OvmObject, Packer } from "@ovm-ts/core";
import { Logic } from "@ovm-ts/kernel";
import { map, object, real, string, uint } from "@ovm-ts/random";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { anyEverything } from "./arbitraries.ts";
import { idsOf, logOf } from "./bench.ts";
import { Everything, Header, Link, Packet, set } from "./packets.ts";

class Pair extends OvmObject {
  a = 0b110;
  b = 0b1000001;

  static {
    define(this, { fields: { a: uint(3), b: uint(7) } });
  }
}

class Note extends OvmObject {
  text = "hi";
  gain = 1;

  static {
    define(this, { fields: { text: string(), gain: real() } });
  }
}

const withMetadata = () => new Packer({ useMetadata: true });
const bitsOf = (of: OvmObject, packer?: Packer) => of.pack(packer).bits.join("");

describe("pack", () => {
  it("joins fields without gaps, MSB first, and pads the last word with zeros (OBJ-7)", () => {
    expect(new Pair().pack()).toEqual({ bits: [1, 1, 0, 1, 0, 0, 0, 0, 0, 1], bitCount: 10 });
    expect(new Pair().packBytes()).toEqual({ bytes: [0xd0, 0x40], bitCount: 10 });
    expect(new Pair().packInts()).toEqual({ ints: [0xd0400000], bitCount: 10 });
  });

  it("emits fields and fills words LSB first when it is not big-endian (OBJ-7)", () => {
    const packer = new Packer({ bigEndian: false });
    expect(bitsOf(new Pair(), packer)).toBe("011" + "1000001");
    expect(new Pair().packBytes(packer).bytes).toEqual([0x0e, 0x02]);
    expect(new Pair().packInts(packer).ints).toEqual([0x20e]);
  });

  it("takes 8 bits for a character and 64 for a real (OBJ-7)", () => {
    expect(new Note().packBytes().bytes).toEqual([0x68, 0x69, 0x3f, 0xf0, 0, 0, 0, 0, 0, 0]);
  });

  it("chooses abstract and physical fields, and skips references and keyed arrays (OBJ-2, OBJ-7)", () => {
    class Mixed extends OvmObject {
      wire = 1;
      tag = 2;
      shared = new Header();
      table = new Map([[1, 1]]);
      static {
        define(this, {
          fields: {
            wire: uint(8),
            tag: uint(8, { abstract: true }),
            shared: object(Header, { policy: "REFERENCE" }),
            table: map(uint(8), uint(8)),
          },
        });
      }
    }
    const knobs = [{}, { abstract: true }, { abstract: true, physical: false }];
    const packed = knobs.map((knob) => new Mixed().packBytes(new Packer(knob)).bytes);
    expect(packed).toEqual([[1], [1, 2], [2]]);
  });

  it("marks lengths, string ends and sub-objects when it uses metadata (OBJ-8)", () => {
    const length = "1".padStart(32, "0");
    const packet = set(new Packet(), { d: [0xff] });
    expect(bitsOf(packet, withMetadata())).toBe(`1000${"00000001"}${length}11111111`);
    expect(bitsOf(set(packet, { hdr: null }), withMetadata())).toBe(`0000${length}11111111`);
    expect(bitsOf(new Packet(), new Packer({ useMetadata: true, bigEndian: false }))).toMatch(
      /^1000/,
    );
    expect(new Note().packBytes(withMetadata()).bytes.slice(0, 4)).toEqual([0x68, 0x69, 0, 0x3f]);
  });

  it("warns of a cycle and skips it (OBJ-8)", () => {
    const link = set(new Link("l"), { value: 5 });
    link.left = link;
    const log = logOf(() => expect(link.packBytes().bytes).toEqual([5]));
    expect(idsOf(log)).toEqual(["WARNING CYCFND"]);
    expect(log[0]).toContain("l.left");
  });

  it.each([
    [{ small: 32 }, "e.small: 32 does not fit 5 bit(s)"],
    [{ small: -1 }, "e.small: -1 does not fit"],
    [{ small: 0.5 }, "e.small: 0.5 does not fit"],
    [{ wide: 2n ** 69n }, "does not fit 70 bit(s)"],
    [{ kind: "RAED" as never }, "RAED is not one of READ, WRITE, IDLE"],
    [{ text: "€" }, '"€" does not fit 8 bits'],
    [{ wires: Logic.from("1x", 4) }, "has X or Z bits"],
    [{ pair: [1] }, "it has 1 elements, not 2"],
  ])("refuses to lose part of %o", (values, message) => {
    expect(() => set(new Everything("e"), values).pack()).toThrow(message);
  });
});

describe("unpack", () => {
  const forms = {
    bits: (from: OvmObject, to: OvmObject, p: Packer) => to.unpack(from.pack(p).bits, p),
    bytes: (from: OvmObject, to: OvmObject, p: Packer) =>
      to.unpackBytes(Uint8Array.from(from.packBytes(p).bytes), p),
    ints: (from: OvmObject, to: OvmObject, p: Packer) => to.unpackInts(from.packInts(p).ints, p),
  };

  /** Without metadata, the target must have the source's lengths already. */
  const shapedLike = ({ text, rows, headers }: Everything) => ({
    text: " ".repeat(text.length),
    rows: rows.map((row) => row.map(() => 0)),
    headers: headers.map(() => new Header()),
  });

  it.each(Object.entries(forms))("undoes pack for any object, as %s (OBJ-7, OBJ-8)", (_, send) => {
    const anyKnobs = fc.record({ bigEndian: fc.boolean(), useMetadata: fc.boolean() });
    const property = fc.property(
      anyEverything,
      anyEverything,
      anyKnobs,
      (source, target, knobs) => {
        if (!knobs.useMetadata) set(target, shapedLike(source));
        const packer = new Packer(knobs);
        expect(send(source, target, packer)).toBe(source.pack(packer).bitCount);
        expect({ ...target, notes: null }).toEqual({ ...source, notes: null });
      },
    );
    fc.assert(property, { seed: 1 });
  });

  it("keeps the present array lengths without metadata (OBJ-8)", () => {
    const packet = set(new Packet(), { d: [0, 0] });
    expect(packet.unpackBytes([9, 1, 2, 3, 4])).toBe(24);
    expect([packet.hdr!.len, packet.d]).toEqual([9, [1, 2]]);
  });

  it("makes a sub-object null when the metadata says so (OBJ-8)", () => {
    const packet = new Packet();
    forms.bits(set(new Packet(), { hdr: null }), packet, withMetadata());
    expect(packet.hdr).toBeNull();
  });

  it("reports too few bits once, even for a corrupt length (OBJ-8)", () => {
    const log = logOf(() => {
      new Pair("p").unpackBytes([1]);
      new Packet().unpackBytes([0x0f, 0xff, 0xff, 0xff, 0xff, 0xff], withMetadata());
    });
    expect(idsOf(log)).toEqual(["ERROR PCKSZ", "ERROR PCKSZ"]);
    expect(log[0]).toContain("Cannot unpack p.b: it needs 7 more bit(s), and 5 are left");
  });

  it.each([false, true])(
    "reports a null destination, with useMetadata %s (OBJ-8)",
    (useMetadata) => {
      const target = set(new Packet(), { hdr: null });
      const log = logOf(() => forms.bits(new Packet(), target, new Packer({ useMetadata })));
      expect(idsOf(log)).toEqual(["ERROR UNPOBJ"]);
    },
  );

  it("warns of a cycle, and leaves it in place (OBJ-8)", () => {
    const link = new Link();
    link.left = link;
    expect(idsOf(logOf(() => link.unpackBytes([5, 0], withMetadata())))).toEqual([
      "WARNING CYCFND",
    ]);
    expect([link.value, link.left]).toEqual([5, link]);
  });

  it("reports bits that are no value of an enum, and refuses words that are too wide", () => {
    const ones = Array<number>(400).fill(1);
    expect(idsOf(logOf(() => new Everything().unpack(ones)))).toEqual(["ERROR UNPENUM"]);
    expect(() => new Pair().unpackBytes([1, 256])).toThrow("element 1 is 256");
  });
});
