import { define, OvmObject } from "@ovm-ts/core";
import { array, defineRandom, map, object, Randomizable, string, uint } from "@ovm-ts/random";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { anyEverything } from "./arbitraries.ts";
import { idsOf, logOf } from "./bench.ts";
import { Everything, Header, Link, Packet, set, TaggedPacket } from "./packets.ts";

class Holder extends OvmObject {
  deep = new Packet();
  shallow = new Packet();
  shared = new Packet();
  sharedList: Packet[] = [];
  byName = new Map<string, Packet>();

  static {
    define(this, {
      fields: {
        deep: object(Packet),
        shallow: object(Packet, { policy: "SHALLOW" }),
        shared: object(Packet, { policy: "REFERENCE" }),
        sharedList: array(object(Packet), { policy: "REFERENCE" }),
        byName: map(string(), object(Packet)),
      },
    });
  }
}

describe("copy", () => {
  it("gives every kind of field an equal value that shares nothing (OBJ-1, OBJ-4)", () => {
    const property = fc.property(anyEverything, anyEverything, (source, target) => {
      target.copy(source);
      expect({ ...target }).toEqual({ ...source });
      const parts = (of: Everything) => [of.pair, of.notes, of.rows, ...of.rows, ...of.headers];
      expect(parts(target).filter((part) => parts(source).includes(part))).toEqual([]);
    });
    fc.assert(property, { seed: 1 });
  });

  it("leaves the name alone (OBJ-4)", () => {
    const target = new Header("target");
    target.copy(set(new Header("source"), { len: 5 }));
    expect([target.name, target.len]).toEqual(["target", 5]);
  });

  it("warns of a null source (OBJ-4)", () => {
    expect(idsOf(logOf(() => new Header().copy(null)))).toEqual(["WARNING NULLCP"]);
  });

  it("fills the existing sub-object, clones where there is none, and copies null (OBJ-4)", () => {
    const source = set(new Packet(), { hdr: set(new Header("theirs"), { len: 5 }) });
    const target = new Packet();
    const existing = target.hdr;
    target.copy(source);
    expect(target.hdr).toBe(existing);
    expect(existing!.len).toBe(5);

    target.copy(set(new Packet(), { hdr: null }));
    expect(target.hdr).toBeNull();
    target.copy(source);
    expect(target.hdr).not.toBe(source.hdr);
    expect([target.hdr!.name, target.hdr!.len]).toEqual(["theirs", 5]);
  });

  it("replaces an existing sub-object that is of another type, or is the source's (OBJ-4)", () => {
    const source = set(new Holder(), { deep: set(new TaggedPacket(), { tag: 3 }) });
    expect(source.clone().equals(source)).toBe(true);

    const target = set(new Holder(), { deep: source.deep });
    target.copy(source);
    expect(target.deep).not.toBe(source.deep);
  });

  it("goes all the way for DEEP, one level for SHALLOW and none for REFERENCE (OBJ-2, OBJ-4)", () => {
    const source = new Holder();
    source.shallow.d = [1];
    source.sharedList = [new Packet()];
    source.byName.set("a", new Packet());
    const clone = source.clone();

    expect(clone.deep.hdr).not.toBe(source.deep.hdr);
    expect(clone.byName.get("a")!.hdr).not.toBe(source.byName.get("a")!.hdr);
    expect(clone.shallow).not.toBe(source.shallow);
    expect(clone.shallow.hdr).toBe(source.shallow.hdr);
    expect(clone.shared).toBe(source.shared);
    expect(clone.sharedList).not.toBe(source.sharedList);
    expect(clone.sharedList[0]).toBe(source.sharedList[0]);

    expect(clone.equals(source)).toBe(true);
    clone.shallow.d[0] = 2;
    expect(clone.equals(source)).toBe(false);
  });

  it("keeps the sharing and cycles of any graph, whatever the target held (OBJ-4)", () => {
    const edge = fc.nat(5);
    const anyGraph = fc.array(fc.tuple(edge, edge), { minLength: 1, maxLength: 5 }).map((edges) => {
      const nodes = edges.map((_, value) => set(new Link(), { value }));
      edges.forEach(([l, r], i) =>
        set(nodes[i]!, { left: nodes[l] ?? null, right: nodes[r] ?? null }),
      );
      return nodes[0]!;
    });
    const reach = (root: Link): Link[] => {
      const found = new Set([root]);
      for (const { left, right } of found)
        for (const next of [left, right]) if (next) found.add(next);
      return [...found];
    };
    const shape = (nodes: Link[]) =>
      nodes.map(({ value, left, right }) => [value, nodes.indexOf(left!), nodes.indexOf(right!)]);

    const property = fc.property(anyGraph, anyGraph, (source, target) => {
      const before = shape(reach(source));
      target.copy(source);
      expect([shape(reach(target)), shape(reach(source))]).toEqual([before, before]);
      expect(reach(target).filter((node) => reach(source).includes(node))).toEqual([]);
      expect(target.equals(source)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("takes the fields that a base class and a subclass have in common (OBJ-4)", () => {
    const tagged: Packet = set(new TaggedPacket(), { tag: 3 });
    tagged.copy(set(new Packet(), { d: [1] }));
    expect(tagged).toMatchObject({ d: [1], tag: 3 });
    const plain = new Packet();
    plain.copy(tagged);
    expect(plain.d).toEqual([1]);
    expect(plain).not.toHaveProperty("tag");
  });

  it("refuses an unrelated type", () => {
    expect(() => new Packet().copy(new Header() as never)).toThrow(
      "Cannot copy a header into a pkt",
    );
  });
});

describe("clone", () => {
  it("has the same class and name, and an id of its own (OBJ-4)", () => {
    const source: Packet = set(new TaggedPacket("p"), { tag: 3 });
    const clone = source.clone();
    expect(clone).toBeInstanceOf(TaggedPacket);
    expect(clone).toMatchObject({ name: "p", tag: 3 });
    expect(clone.instanceId).not.toBe(source.instanceId);
  });

  it("uses a sub-object's own clone(), and takes one that is only Randomizable", () => {
    class Sized extends OvmObject {
      readonly size: number;
      constructor(size: number) {
        super();
        this.size = size;
      }
      override clone(): this {
        return new Sized(this.size) as this;
      }
    }
    class Knobs extends Randomizable {
      gap = 0;
      static {
        defineRandom(this, { fields: { gap: uint(8) } });
      }
    }
    class Owner extends OvmObject {
      sized?: Sized;
      knobs?: Knobs;
      static {
        define(this, { fields: { sized: object(Sized), knobs: object(Knobs) } });
      }
    }
    const owner = set(new Owner(), { sized: new Sized(4), knobs: set(new Knobs(), { gap: 2 }) });
    const clone = owner.clone();
    expect([clone.sized!.size, clone.knobs!.gap, clone.equals(owner)]).toEqual([4, 2, true]);
    clone.knobs!.gap++;
    expect(clone.equals(owner)).toBe(false);
  });
});
