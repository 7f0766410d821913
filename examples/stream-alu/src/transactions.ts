import { define, Transaction } from "@ovm-ts/core";
import { oneOf, rand, uint } from "@ovm-ts/random";
import { SequenceItem } from "@ovm-ts/seq";

/** In the order of their codes on `in_op`. */
export const OPS = ["ADD", "SUB", "XOR", "AND"] as const;

export type Op = (typeof OPS)[number];

export class Operation extends SequenceItem {
  op: Op = "ADD";
  a = 0;
  b = 0;

  static {
    define(this, {
      fields: { op: rand(oneOf(...OPS)), a: rand(uint(32)), b: rand(uint(32)) },
      constraints: {
        mix: (t) => t.op.dist(["ADD", 4], ["SUB", 2], ["XOR", 1], ["AND", 1]),
        ordered: (t) => t.a.le(t.b),
      },
    });
  }
}

export class Result extends Transaction {
  value = 0;

  static {
    define(this, { fields: { value: uint(32) } });
  }
}

/** What the ALU should answer. */
export function compute(op: Op, a: number, b: number): number {
  switch (op) {
    case "ADD":
      return (b + a) >>> 0;
    case "SUB":
      return (b - a) >>> 0;
    case "XOR":
      return (b ^ a) >>> 0;
    case "AND":
      return (b & a) >>> 0;
  }
}
