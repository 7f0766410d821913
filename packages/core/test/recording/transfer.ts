import { define, Transaction } from "@ovm-ts/core";
import { uint } from "@ovm-ts/random";

export class Transfer extends Transaction {
  addr = 0;

  static {
    define(this, { name: "transfer", fields: { addr: uint(16) } });
  }
}
