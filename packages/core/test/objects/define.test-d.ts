import { define, OvmObject, Transaction } from "@ovm-ts/core";
import { array, object, oneOf, rand, string, uint } from "@ovm-ts/random";
import { expectTypeOf } from "vitest";
import { Header, Packet } from "./packets.ts";

export class Transfer extends Transaction {
  addr = 0;
  kind: "READ" | "WRITE" = "READ";
  data: number[] = [];
  header = new Header();

  static {
    define(this, {
      fields: { addr: rand(uint(16)), kind: oneOf("READ", "WRITE"), data: array(uint(8)) },
      constraints: { low: (t) => t.addr.lt(16) },
    });
    // @ts-expect-error A misspelt field.
    define(this, { fields: { adr: uint(16) } });
    // @ts-expect-error The wrong kind.
    define(this, { fields: { addr: string() } });
    // @ts-expect-error So many bits need a bigint.
    define(this, { fields: { addr: uint(64) } });
    // @ts-expect-error A misspelt value.
    define(this, { fields: { kind: oneOf("READ", "WRIT") } });
    // @ts-expect-error The wrong class.
    define(this, { fields: { header: object(Packet) } });
    // @ts-expect-error A member of the base class.
    define(this, { fields: { name: string() } });
    // @ts-expect-error A misspelt field in a constraint.
    define(this, { constraints: { low: (t) => t.adr.lt(16) } });
  }
}

export abstract class Empty<T> extends OvmObject {
  abstract get(): T;

  static {
    define(this);
    // @ts-expect-error It has no such property.
    define(this, { fields: { addr: uint(16) } });
  }
}

expectTypeOf(new Transfer().clone()).toEqualTypeOf<Transfer>();
// @ts-expect-error Another type.
new Transfer().copy(new Packet());
// @ts-expect-error Another type.
new Transfer().compare(new Packet());
expectTypeOf(Transfer.create("t")).toEqualTypeOf<Transfer>();
// @ts-expect-error It is abstract.
Empty.create("e");
