import { ConstraintError } from "../errors.ts";
import { Memo, values } from "../memory.ts";
import { helpersIn } from "../problem/lower.ts";
import { mentionsOf, type Problem, type Rule } from "../problem/rules.ts";
import {
  decode,
  MAX_LENGTH,
  nameOf,
  type ArrayVariable,
  type Variable,
} from "../problem/variable.ts";
import type { Draw, Sampler } from "./sampler.ts";
import type { Builder } from "./stage.ts";

/** Gives arrays the lengths that they have now, or that their type fixes. */
export function keepLengths(arrays: readonly ArrayVariable[]): Sampler {
  return {
    sample({ frames }) {
      for (const array of arrays) {
        values[array.length.slot] = array.field.length ?? array.current(frames).length;
      }
      return true;
    },
  };
}

/** It counts as solved, so that it is an error only if the rest of the call can hold. */
function reportUnbounded(draw: Draw, array: ArrayVariable): true {
  const name = nameOf(array.address, draw.frames);
  const fault = new ConstraintError(
    `The length of ${name} in ${draw.frames[0]!.model.name} is constrained but has no upper bound, ` +
      `or one above ${MAX_LENGTH}. Add one, such as t.${name}.length.le(64).`,
  );
  draw.add({ fault });
  return true;
}

/** The rules for one element, if an array of scalars has no others. */
export function perElementRules({ variables, arrays, rules }: Problem): Rule[] | undefined {
  const { kind } = arrays[0]!.field.element;
  if (variables.length > 0 || arrays.length > 1 || kind === "array" || kind === "object") {
    return undefined;
  }
  const each = rules.map((rule) => (rule.kind === "deferred" ? rule.perElement : undefined));
  return each.every((found) => found !== undefined) ? each.flat() : undefined;
}

/** Draws an array one element at a time, with one sampler for every position and every length. */
export class ElementLoop implements Sampler {
  readonly #array: ArrayVariable;
  readonly #each: Sampler | undefined;

  constructor(builder: Builder, problem: Problem, rules: readonly Rule[]) {
    this.#array = problem.arrays[0]!;
    const variables = [this.#array.item, ...helpersIn(rules)];
    if (rules.length > 0) this.#each = builder.build({ ...problem, variables, arrays: [], rules });
  }

  sample(draw: Draw): boolean {
    const array = this.#array;
    const each = this.#each;
    const length = values[array.length.slot] as number;
    if (length > MAX_LENGTH) return reportUnbounded(draw, array);
    const { element } = array.field;
    const result: unknown[] = [];
    if (each === undefined) {
      for (let i = 0; i < length; i++)
        result[i] = decode(element, array.elementDomain.draw(draw.random));
      if (draw.explaining) draw.took("direct", [array.item]);
    } else {
      for (let i = 0; i < length; i++) {
        values[array.cursor.slot] = i;
        if (!each.sample(draw)) {
          draw.spend(i, [array.length]);
          return false;
        }
        result[i] = decode(element, values[array.item.slot]!);
      }
    }
    array.result = result;
    return true;
  }
}

interface Unrolled {
  readonly sampler: Sampler;
  /** For each array, the variable of each element that a rule mentions. */
  readonly elements: readonly (readonly (Variable | undefined)[])[];
}

/** Spells out the rules on some arrays for the lengths that have been drawn. */
export class Unroller implements Sampler {
  readonly #builder: Builder;
  readonly #problem: Problem;
  readonly #arrays: readonly ArrayVariable[];
  readonly #lengths: readonly Variable[];
  readonly #byLengths: Memo<Unrolled>;
  #scalarsOnly: Sampler | undefined;

  constructor(builder: Builder, problem: Problem, arrays: readonly ArrayVariable[]) {
    this.#builder = builder;
    this.#problem = problem;
    this.#arrays = arrays;
    this.#lengths = arrays.map(({ length }) => length);
    this.#byLengths = new Memo(
      this.#lengths.map(({ slot }) => slot),
      () => this.#unroll(),
    );
  }

  sample(draw: Draw): boolean {
    const arrays = this.#arrays;
    let total = 0;
    for (let i = 0; i < arrays.length; i++) {
      const length = values[arrays[i]!.length.slot] as number;
      if (length > MAX_LENGTH)
        return this.#sampleScalars(draw) && reportUnbounded(draw, arrays[i]!);
      total += length;
    }
    const { sampler, elements } = this.#byLengths.get();
    if (!sampler.sample(draw)) {
      draw.spend(total * EFFORT_PER_ELEMENT, this.#lengths);
      return false;
    }
    for (let i = 0; i < arrays.length; i++)
      arrays[i]!.result = gather(draw, arrays[i]!, elements[i]!);
    return true;
  }

  #sampleScalars(draw: Draw): boolean {
    const rules = this.#problem.rules.filter(({ kind }) => kind === "hard");
    this.#scalarsOnly ??= this.#builder.build({ ...this.#problem, arrays: [], rules });
    return this.#scalarsOnly.sample(draw);
  }

  #unroll(): Unrolled {
    const problem = this.#problem;
    const lengths = new Map(problem.lengths);
    for (const array of this.#arrays) lengths.set(array, values[array.length.slot] as number);
    const positionsOf = (array: ArrayVariable) => [...Array(lengths.get(array)).keys()];

    const added: Rule[] = [];
    const rules = problem.rules.flatMap((rule) => {
      if (rule.kind !== "deferred" || !this.#arrays.some((array) => rule.mentions.has(array))) {
        return [rule];
      }
      const expanded = rule.expand(lengths);
      for (const one of expanded) added.push(one);
      return expanded;
    });
    const mentioned = new Set(added.flatMap(mentionsOf));
    const elements = this.#arrays.map((array) => {
      return positionsOf(array).map((i) => array.mentionedElement(i, mentioned));
    });
    const rows = this.#arrays.flatMap((array) => {
      return array.field.element.kind === "array"
        ? positionsOf(array).map((i) => array.row(i))
        : [];
    });
    const variables = [
      ...problem.variables,
      ...elements.flat().filter((element) => element !== undefined),
      ...rows.map(({ length }) => length),
      ...helpersIn(added),
    ];
    const arrays = [...problem.arrays.filter((array) => !lengths.has(array)), ...rows];
    const sampler = this.#builder.build({ ...problem, variables, arrays, rules, lengths });
    return { sampler, elements };
  }
}

const EFFORT_PER_ELEMENT = 20;

function gather(draw: Draw, array: ArrayVariable, variables: Unrolled["elements"][0]): unknown[] {
  const { element } = array.field;
  if (element.kind === "array") return variables.map((_, i) => array.row(i).result);
  if (element.kind === "object") {
    const current = array.current(draw.frames);
    return current.length === variables.length
      ? current
      : variables.map((_, i) => current[i] ?? null);
  }
  const result = new Array<unknown>(variables.length);
  for (let i = 0; i < variables.length; i++) {
    const variable = variables[i];
    result[i] = decode(
      element,
      variable ? values[variable.slot]! : array.elementDomain.draw(draw.random),
    );
  }
  return result;
}
