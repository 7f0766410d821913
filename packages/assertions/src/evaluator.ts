import type { SignalValue } from "@ovm-ts/kernel";
import { describeValue } from "./arguments.ts";
import { Bits, extract, signExtend, type Word } from "./bits.ts";
import { PropertyError } from "./errors.ts";
import { arithmetic, comparisons, countOnesOf, truthOf } from "./operators.ts";
import { NO, UNKNOWN, YES, type Truth } from "./operators.ts";
import { nameOf, type AnySignal, type ExprNode } from "./syntax.ts";

export type Test = () => Truth;
/** What it gives is overwritten by its next call. */
export type Read = () => Bits;

export type ProbeNode = ExprNode & { op: "probe" };
export type PastNode = ExprNode & { op: "past" };

/** Where the leaves of an expression get their values. */
export interface Sources {
  signal(signal: AnySignal): SignalValue<Word>;
  probe(node: ProbeNode): Read;
  past(node: PastNode): Read;
}

export function callProbe(node: ProbeNode, result: Bits): Bits {
  const value: unknown = node.probe();
  if (typeof value === "boolean") return result.set(value ? 1 : 0, 0);
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return result.set(value as Word, 0);
  throw new PropertyError(
    `The function ${nameOf(node)} gave ${describeValue(value)}, not a boolean or an integer. ` +
      `Return the value itself, or pass a signal or an expression without the "() =>".`,
  );
}

/** Turns an expression into a function that tells whether it is true. */
export function compileTest(node: ExprNode, sources: Sources): Test {
  switch (node.op) {
    case "signal": {
      const view = sources.signal(node.signal);
      const read = readSignal(view);
      return () => (view.isKnown ? (view.bits ? YES : NO) : truthOf(read()));
    }
    case "not": {
      const a = compileTest(node.a, sources);
      return () => {
        const truth = a();
        return truth === NO ? YES : truth === YES ? NO : UNKNOWN;
      };
    }
    case "and":
    case "or": {
      const a = compileTest(node.a, sources);
      const b = compileTest(node.b, sources);
      const decisive = node.op === "and" ? NO : YES;
      return () => {
        const left = a();
        if (left === decisive) return left;
        const right = b();
        return right === decisive || left !== UNKNOWN ? right : UNKNOWN;
      };
    }
    case "isUnknown": {
      const a = compileRead(node.a, sources);
      return () => (a().unknown ? YES : NO);
    }
    case "eq":
    case "is":
    case "lt":
    case "le":
    case "rose":
    case "fell": {
      const a = compileRead(node.a, sources);
      const b = compileRead(node.b, sources);
      const compare = comparisons[node.op];
      return () => compare(a(), b());
    }
    default: {
      const read = compileRead(node, sources);
      return () => truthOf(read());
    }
  }
}

/** Turns an expression into a function that gives its value. */
export function compileRead(node: ExprNode, sources: Sources): Read {
  const result = new Bits();
  switch (node.op) {
    case "signal":
      return readSignal(sources.signal(node.signal));
    case "probe":
      return sources.probe(node);
    case "past":
      return sources.past(node);
    case "constant":
      result.set(node.value, node.unknown);
      return () => result;
    case "slice": {
      const a = compileRead(node.a, sources);
      const { lo, width } = node;
      return () => {
        const { value, unknown } = a();
        return result.set(extract(value, lo, width), extract(unknown, lo, width));
      };
    }
    case "countOnes": {
      const a = compileRead(node.a, sources);
      return () => result.set(countOnesOf(a()), 0);
    }
    case "add":
    case "sub":
    case "bitAnd":
    case "bitOr":
    case "bitXor": {
      const a = compileRead(node.a, sources);
      const b = compileRead(node.b, sources);
      const calculate = arithmetic[node.op];
      return () => calculate(a(), b(), result);
    }
    default: {
      const test = compileTest(node, sources);
      return () => {
        const truth = test();
        return truth === UNKNOWN ? result.set(1, 1) : result.set(truth, 0);
      };
    }
  }
}

function readSignal(view: SignalValue<Word>): Read {
  const result = new Bits();
  const { width, signed } = view;
  if (!signed) return () => result.set(view.bits, view.unknownBits);
  return () => result.set(signExtend(view.bits, width), signExtend(view.unknownBits, width));
}
