import type { RandomStream } from "@ovm-ts/kernel";
import type { Field } from "../fields.ts";
import type { Domain } from "../math/domain.ts";
import { add, type Int } from "../math/int.ts";
import { values } from "../memory.ts";
import { evaluate } from "../problem/evaluate.ts";
import type { ScalarTarget } from "../problem/symbols.ts";
import { BINARY, type BinaryOp, type Term } from "../problem/term.ts";
import { decode } from "../problem/variable.ts";

/**
 * A plan's first try, as one function that keeps its values in local variables. It makes the very
 * draws that the samplers would, and assigns the result. If they would need more than that try, it
 * assigns nothing and gives false.
 */
export type Shortcut = (random: RandomStream, object: object) => boolean;

/** After a miss, the stream is as it was, so that the samplers make the same first draws. */
export function tryShortcut(shortcut: Shortcut, random: RandomStream, object: object): boolean {
  const before = random.save();
  if (shortcut(random, object)) return true;
  random.restore(before);
  return false;
}

const COMPARISONS: Partial<Record<Term["op"], string>> = { eq: "===", lt: "<", le: "<=" };

/** Collects the code of a shortcut. Of the user's text it holds only field names, as JSON. */
export class ShortcutWriter {
  readonly #constantCount: number;
  readonly #lines: string[] = [];
  readonly #inputs: unknown[] = [];
  readonly #drawn = new Set<number>();

  /** The constants must be in `values`. The shortcut will be right for those alone. */
  constructor(constantCount: number) {
    this.#constantCount = constantCount;
  }

  areConstant(slots: readonly number[]): boolean {
    return slots.every((slot) => slot < this.#constantCount);
  }

  /** Whether a condition has this truth for the constants, whatever is drawn. */
  isSettled(condition: Term, truth: boolean): boolean {
    const slots = condition.variables.map(({ slot }) => slot);
    return this.areConstant(slots) && (evaluate(condition) !== 0) === truth;
  }

  draw(slot: number, domain: Domain): void {
    const { lo, plainCount } = domain;
    this.#drawn.add(slot);
    let value = `${this.#literal(lo)} + random.below(${plainCount})`;
    if (domain.size === 1) value = this.#literal(lo);
    else if (plainCount === 2 ** 32) value = `${this.#literal(lo)} + random.uint32()`;
    else if (plainCount === 0) value = `${this.#input(domain)}.draw(random)`;
    this.#lines.push(`v${slot} = ${value};`);
  }

  /** Takes one branch at random. The weights are whole numbers with a safe total. */
  choose(weights: readonly number[], writeBranch: (position: number) => void): void {
    this.#lines.push(`choice = random.below(${weights.reduce((sum, weight) => sum + weight)});`);
    let bound = 0;
    weights.forEach((weight, position) => {
      this.#lines.push(`${position > 0 ? "else " : ""}if (choice < ${(bound += weight)}) {`);
      writeBranch(position);
      this.#lines.push("}");
    });
  }

  /** Repeats some draws until `conditions` hold. False if one of those cannot be written. */
  retry(attempts: number, writeDraws: () => void, conditions: readonly Term[]): boolean {
    this.#lines.push(`for (let left = ${attempts}; ; ) {`);
    writeDraws();
    const tests = conditions.map((condition) => this.#expression(condition));
    this.#lines.push(
      `if (${[...tests, 1].join(" && ")}) break;`,
      "if (--left === 0) return false;",
    );
    this.#lines.push("}");
    return !tests.includes(undefined);
  }

  finish(targets: readonly ScalarTarget[]): Shortcut {
    const assignments = targets.map(
      ({ name, field, variable }) =>
        `object[${JSON.stringify(name)}] = ${this.#decoded(field, `v${variable.slot}`)};`,
    );
    const variables = ["choice", ...[...this.#drawn].map((slot) => `v${slot}`)];
    const body = [`let ${variables.join()};`, ...this.#lines, ...assignments, "return true;"];
    const make = new Function(
      ...this.#inputs.map((_, i) => `i${i}`),
      `"use strict"; return (random, object) => {\n${body.join("\n")}\n};`,
    );
    return make(...this.#inputs) as Shortcut;
  }

  /** The two commonest kinds of field are written out, which saves a call of `decode`. */
  #decoded(field: Field, value: string): string {
    if (field.kind === "integer" && !field.big) return value;
    if (field.kind === "enum" && typeof field.values[0] === "string") {
      return `${this.#input(field.values)}[${value}]`;
    }
    return `${this.#input(decode)}(${this.#input(field)}, ${value})`;
  }

  #expression({ op, args, value, variable }: Term): string | undefined {
    if (value !== undefined) return this.#literal(value);
    if (variable !== undefined) {
      const { slot } = variable;
      if (this.areConstant([slot])) return this.#literal(values[slot]!);
      return this.#drawn.has(slot) ? `v${slot}` : undefined;
    }
    const operands = args.map((arg) => this.#expression(arg));
    if (operands.includes(undefined)) return undefined;
    const [a, b, c] = operands;
    if (op in COMPARISONS) return `(${a} ${COMPARISONS[op]} ${b} ? 1 : 0)`;
    if (op in BINARY) return `${this.#input(BINARY[op as BinaryOp])}(${a}, ${b})`;
    if (op === "sum") return operands.reduce((sum, x) => `${this.#input(add)}(${sum}, ${x})`, "0");
    if (op === "not") return `(${a} ? 0 : 1)`;
    if (op === "ite") return `(${a} ? ${b} : ${c})`;
    if (op === "implies") return `(${a} ? ${b} : 1)`;
    if (op === "all") return `(${[...operands, 1].join(" && ")} ? 1 : 0)`;
    if (op === "any") return `(${[...operands, 0].join(" || ")} ? 1 : 0)`;
    return undefined;
  }

  #literal(value: Int): string {
    return typeof value === "bigint" ? `(${value}n)` : `(${value})`;
  }

  #input(value: unknown): string {
    if (!this.#inputs.includes(value)) this.#inputs.push(value);
    return `i${this.#inputs.indexOf(value)}`;
  }
}
