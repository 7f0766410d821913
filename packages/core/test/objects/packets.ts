import { define, OvmObject } from "@ovm-ts/core";
import { Logic } from "@ovm-ts/kernel";
import { array, bool, int, logic, map, object, oneOf, real, string, uint } from "@ovm-ts/random";

export class Header extends OvmObject {
  len = 1;

  static {
    define(this, { name: "header", fields: { len: uint(8) } });
  }
}

export class Packet extends OvmObject {
  hdr: Header | null = new Header("hdr");
  d: number[] = [];

  static {
    define(this, { name: "pkt", fields: { hdr: object(Header), d: array(uint(8)) } });
  }
}

export class TaggedPacket extends Packet {
  tag = 0;

  static {
    define(this, { name: "tagged_pkt", fields: { tag: uint(4) } });
  }
}

/** A node of a graph. */
export class Link extends OvmObject {
  value = 0;
  left: Link | null = null;
  right: Link | null = null;

  static {
    define(this, { fields: { value: uint(8), left: object(Link), right: object(Link) } });
  }
}

export class Everything extends OvmObject {
  small = 0;
  signed = 0;
  wide = 0n;
  flag = false;
  kind: "READ" | "WRITE" | "IDLE" = "READ";
  step: -4 | 1 | 8 = 1;
  ratio = 0;
  text = "";
  wires = Logic.from(0, 4);
  pair = [0, 0];
  rows: number[][] = [];
  headers: Header[] = [];
  notes = new Map<number, string>();

  static {
    define(this, {
      fields: {
        small: uint(5),
        signed: int(32),
        wide: int(70),
        flag: bool(),
        kind: oneOf("READ", "WRITE", "IDLE", { typeName: "kind_e" }),
        step: oneOf(-4, 1, 8),
        ratio: real(),
        text: string(),
        wires: logic(4),
        pair: array(uint(32), { length: 2 }),
        rows: array(array(int(3))),
        headers: array(object(Header)),
        notes: map(uint(8), string()),
      },
    });
  }
}

/** Sets some fields of `object`. */
export function set<T extends object>(object: T, values: Partial<T>): T {
  return Object.assign(object, values);
}
