import { isDeepStrictEqual } from "node:util";
import { Comparer, type ComparerKnobs, type OvmObject } from "@ovm-ts/core";
import { Logic } from "@ovm-ts/kernel";
import { globalReporter } from "@ovm-ts/reporting";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { anyEverything } from "./arbitraries.ts";
import { idsOf, logOf } from "./bench.ts";
import { Everything, Header, Link, Packet, set, TaggedPacket } from "./packets.ts";

/** The differences, having checked that every way of comparing agrees. */
function differences<T extends OvmObject>(lhs: T, rhs: T | null, knobs?: ComparerKnobs): string[] {
  const comparer = new Comparer({ quiet: true, ...knobs });
  const isEqual = lhs.compare(rhs, comparer);
  expect(isEqual).toBe(comparer.result === 0);
  if (knobs === undefined) {
    logOf(() => expect([lhs.compare(rhs), lhs.equals(rhs)]).toEqual([isEqual, isEqual]));
  }
  return isEqual ? [] : comparer.miscompares.replace(/@-?\d+/g, "@id").split("\n");
}

const packet = (values: Partial<Packet>) => set(new Packet("a"), values);
const everything = (values: Partial<Everything>) => set(new Everything("e"), values);

describe("compare", () => {
  it("notices a change to any one field exactly when Node's deep equality does (OBJ-5)", () => {
    const anyField = fc.constantFrom(...(Object.keys(new Everything()) as (keyof Everything)[]));
    const property = fc.property(anyEverything, anyEverything, anyField, (lhs, other, field) => {
      const rhs = set(lhs.clone(), { [field]: other[field] });
      const isEqual = isDeepStrictEqual(lhs[field], rhs[field]);
      expect(differences(lhs, rhs).length === 0).toBe(isEqual);
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it("takes X and Z literally (OBJ-5)", () => {
    const wires = (digits: string) => everything({ wires: Logic.from(digits, 4) });
    expect(differences(wires("10xz"), wires("10xz"))).toEqual([]);
    expect(differences(wires("10xz"), wires("10zz"))).toEqual([
      "e.wires: lhs = 'b10xz : rhs = 'b10zz",
    ]);
    expect(differences(wires("101x"), wires("1011"))).toHaveLength(1);
  });

  it("counts null against an object, on either side and at the top (OBJ-5)", () => {
    const [full, empty] = [packet({}), packet({ hdr: null })];
    expect(differences(full, empty)).toEqual(["a.hdr: lhs = header@id : rhs = <null>"]);
    expect(differences(empty, full)).toEqual(["a.hdr: lhs = <null> : rhs = header@id"]);
    expect(differences(empty, empty.clone())).toEqual([]);
    expect(differences(full, null)).toEqual(["a: lhs = pkt@id : rhs = <null>"]);
  });

  it("counts another type, unless checkType is off and the types are related (OBJ-5)", () => {
    expect(differences(packet({}), new TaggedPacket())).toEqual([
      'a: lhs type = "pkt" : rhs type = "tagged_pkt"',
    ]);
    const anyType = { checkType: false };
    expect(differences<Packet>(new TaggedPacket(), packet({}), anyType)).toEqual([]);
    expect(differences<Packet>(new TaggedPacket(), packet({ d: [1] }), anyType)).toHaveLength(1);
    expect(differences<OvmObject>(packet({}), new Header(), anyType)).toHaveLength(1);
  });

  it("counts an array's length once, and then the common elements (OBJ-5)", () => {
    expect(differences(packet({ d: [1, 2, 3, 4] }), packet({ d: [1, 9] }))).toEqual([
      "a.d.length: lhs = 4 : rhs = 2",
      "a.d[1]: lhs = 'h2 : rhs = 'h9",
    ]);
  });

  it("counts a key that either side lacks (OBJ-5)", () => {
    const notes = (from: Record<number, string>) =>
      everything({ notes: new Map(Object.entries(from).map(([key, text]) => [+key, text])) });
    expect(differences(notes({ 1: "a", 2: "b" }), notes({ 2: "c", 3: "d" }))).toEqual([
      "e.notes[1]: lhs = a : rhs = <no such key>",
      'e.notes[2]: lhs = "b" : rhs = "c"',
      "e.notes[3]: lhs = <no such key> : rhs = d",
    ]);
  });

  it("compares sub-objects by identity under the REFERENCE policy (OBJ-5)", () => {
    const lhs = packet({});
    expect(differences(lhs, packet({}))).toEqual([]);
    expect(differences(lhs, packet({}), { policy: "REFERENCE" })).toHaveLength(1);
    expect(differences(lhs, packet({ hdr: lhs.hdr }), { policy: "REFERENCE" })).toEqual([]);
  });

  it("ends on a cycle, and finds the difference in it (OBJ-5)", () => {
    const ring = (...values: number[]): Link => {
      const nodes = values.map((value) => set(new Link("r"), { value }));
      nodes.forEach((node, i) => (node.left = node.right = nodes[(i + 1) % nodes.length]!));
      return nodes[0]!;
    };
    expect(differences(ring(1, 2), ring(1, 2))).toEqual([]);
    expect(differences(ring(1, 2), ring(1, 3))).toEqual(["r.left.value: lhs = 'h2 : rhs = 'h3"]);
    expect(differences(ring(1), ring(1, 1, 1, 1, 1, 1, 1, 1, 1, 2))).toHaveLength(1);
  });

  it.each([false, undefined])("fails when doCompare returns %s, at any depth (OBJ-5)", (answer) => {
    class Picky extends Header {
      override doCompare(): boolean {
        return answer!;
      }
    }
    expect(differences(packet({ hdr: new Picky() }), packet({ hdr: new Picky() }))).toEqual([
      `a.hdr: doCompare() returned ${answer}`,
    ]);
  });

  it("fails when doCompare notes a difference and still returns true (OBJ-5)", () => {
    class Careless extends Header {
      inner = new Header("inner");
      override doCompare(rhs: this, comparer: Comparer): boolean {
        comparer.compareString("label", "x", "y");
        comparer.compareReal("gain", 0.5, 0.25);
        comparer.miscompare("crc", "is stale");
        this.inner.compare(set(rhs.inner, { len: 2 }), comparer);
        return true;
      }
    }
    expect(differences(new Careless("c"), new Careless())).toEqual([
      'c.label: lhs = "x" : rhs = "y"',
      "c.gain: lhs = 0.5 : rhs = 0.25",
      "c.crc: is stale",
      "c.inner.len: lhs = 'h1 : rhs = 'h2",
    ]);
  });
});

describe("a comparer", () => {
  const twoDifferences = (comparer?: Comparer) =>
    packet({}).compare(
      set(new Packet("b"), { hdr: set(new Header(), { len: 2 }), d: [1] }),
      comparer,
    );

  it("reports the first difference and then the total, as infos at LOW (OBJ-6)", () => {
    const at = (verbosity: "LOW" | 99) =>
      logOf(() => (globalReporter().setVerbosityLevel(verbosity), twoDifferences()));
    expect(at("LOW")).toEqual([
      "OVM_INFO @ 0: reporter [MISCMP] Miscompare for a.hdr.len: lhs = 'h1 : rhs = 'h2",
      "OVM_INFO @ 0: reporter [MISCMP] 2 Miscompare(s) (1 shown) for object a@1 vs. b@3",
    ]);
    expect(at(99)).toEqual([]);
  });

  it("follows showMax and severity (OBJ-6)", () => {
    const log = logOf(() => twoDifferences(new Comparer({ showMax: 5, severity: "ERROR" })));
    expect(idsOf(log)).toEqual(["INFO MISCMP", "INFO MISCMP", "ERROR MISCMP"]);
  });

  it("starts afresh on each call, and is silent on a match and for equals (OBJ-6)", () => {
    const comparer = new Comparer();
    logOf(() => (twoDifferences(comparer), twoDifferences(comparer)));
    expect(comparer.result).toBe(2);
    expect(logOf(() => packet({}).compare(packet({}), comparer))).toEqual([]);
    expect([comparer.result, comparer.miscompares]).toEqual([0, ""]);
    expect(logOf(() => packet({}).equals(null))).toEqual([]);
  });
});
