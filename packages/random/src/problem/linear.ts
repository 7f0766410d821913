import type { Interval } from "../math/domain.ts";
import { add, mul, shl, sub, type Int } from "../math/int.ts";
import { evaluate } from "./evaluate.ts";
import type { Term } from "./term.ts";
import type { Variable } from "./variable.ts";

/** A weighted sum of variables lies in `range`, either end of which may be infinite. */
export interface LinearCondition {
  readonly coefficients: ReadonlyMap<Variable, Int>;
  readonly range: Interval;
}

export interface Unknowns {
  has(variable: Variable): boolean;
}

export function isKnown(term: Term, unknowns: Unknowns): boolean {
  return !term.variables.some((variable) => unknowns.has(variable));
}

/** A condition as a linear one, for the values that are known now, if it is one. */
export function asLinear(term: Term, unknowns: Unknowns): LinearCondition | undefined {
  const coefficients = new Map<Variable, Int>();
  let constant: Int = 0;

  function gather(part: Term, factor: Int): boolean {
    const { op, variable, args } = part;
    const [a, b] = args as [Term, Term];
    if (isKnown(part, unknowns)) constant = add(constant, mul(factor, evaluate(part)));
    else if (variable) coefficients.set(variable, add(coefficients.get(variable) ?? 0, factor));
    else if (op === "sum") return args.every((arg) => gather(arg, factor));
    else if (op === "sub") return gather(a, factor) && gather(b, sub(0, factor));
    else if (op === "mul" && isKnown(a, unknowns)) return gather(b, mul(factor, evaluate(a)));
    else if (op === "mul" && isKnown(b, unknowns)) return gather(a, mul(factor, evaluate(b)));
    else if (op === "shl" && isKnown(b, unknowns)) return gather(a, shl(factor, evaluate(b)));
    else return false;
    return true;
  }

  const { op, args } = term;
  let range: Interval;
  if (op === "inside") {
    const oneRange = args.length === 3 && args.slice(1).every((end) => isKnown(end, unknowns));
    if (!oneRange || !gather(args[0]!, 1)) return undefined;
    range = [evaluate(args[1]!), evaluate(args[2]!)];
  } else {
    if (!["eq", "lt", "le"].includes(op) || !gather(args[0]!, 1) || !gather(args[1]!, -1)) {
      return undefined;
    }
    range = [op === "eq" ? 0 : -Infinity, op === "lt" ? -1 : 0];
  }
  for (const [variable, factor] of coefficients) if (factor === 0) coefficients.delete(variable);
  const moved = (end: Int): Int =>
    end === Infinity || end === -Infinity ? end : sub(end, constant);
  return { coefficients, range: [moved(range[0]), moved(range[1])] };
}
