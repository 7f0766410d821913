import type { ModelField } from "../class-model.ts";
import type { Field } from "../fields.ts";
import { values } from "../memory.ts";
import type { Node } from "../trace/node.ts";
import type { Shape } from "../trace/shape.ts";
import { literal, valueOf, type Term } from "./term.ts";
import { ArrayVariable, domainOf, Slots, type Variable } from "./variable.ts";

export interface ScalarTarget {
  readonly object: number;
  readonly name: string;
  readonly field: Field;
  readonly variable: Variable;
}

/** The variables that stand for the constants and random fields of one plan. */
export class Symbols {
  readonly shape: Shape;
  readonly slots: Slots;
  readonly scalars: ScalarTarget[] = [];
  readonly arrays: ArrayVariable[] = [];
  readonly #constants: readonly Term[];
  readonly #fields = new Map<Node, Map<ModelField, Variable | ArrayVariable>>();

  constructor(shape: Shape) {
    this.shape = shape;
    this.slots = new Slots(shape.constantCount);
    this.#constants = Array.from({ length: shape.constantCount }, (_, slot) => {
      return shape.pinnedSlots.has(slot) ? literal(values[slot]!) : valueOf(Slots.constant(slot));
    });
    shape.randomFields.forEach((fields, object) => {
      const drawn = fields.filter(({ field }) => field.kind !== "object");
      const symbols = new Map(drawn.map((field) => [field, this.#declare(field, object)]));
      this.#fields.set(shape.objects[object]!, symbols);
    });
  }

  #declare({ name, field }: ModelField, object: number): Variable | ArrayVariable {
    const address = { object, path: name };
    if (field.kind === "array") {
      const array = new ArrayVariable(this.slots, field, address);
      this.arrays.push(array);
      return array;
    }
    const role = field.random === "randc" ? "cyclic" : "field";
    const variable = this.slots.variable(role, domainOf(field), address);
    this.scalars.push({ object, name, field, variable });
    return variable;
  }

  constant(node: Node): Term {
    return this.#constants[node.tag as number]!;
  }

  field(node: Node): Variable | ArrayVariable {
    return this.#fields.get(node.a!)!.get(node.tag as ModelField)!;
  }
}
