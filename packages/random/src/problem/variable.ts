import type { ArrayField, Field } from "../fields.ts";
import { Domain } from "../math/domain.ts";
import { powerOfTwo, sub, type Int } from "../math/int.ts";
import { noteCached, reserveSlot } from "../memory.ts";
import type { Frame } from "../trace/frame.ts";

/** The longest array that is ever drawn. */
export const MAX_LENGTH = 2 ** 20;

// So far past the longest array that a length without a bound is all but sure to be drawn too long.
const LENGTHS = Domain.between(0, 2 ** 52);
const ANY_INTEGER = Domain.between(-(1n << 16384n), 1n << 16384n);
const VARIABLE_BYTES = 150;

export function domainOf(field: Field): Domain {
  if (field.kind === "integer") {
    const limit = powerOfTwo(field.signed ? field.width - 1 : field.width);
    return Domain.between(field.signed ? sub(0, limit) : 0, sub(limit, 1));
  }
  if (field.kind !== "enum") return Domain.between(0, 1);
  if (typeof field.values[0] === "string") return Domain.between(0, field.values.length - 1);
  return Domain.of((field.values as number[]).map((value) => [value, value]));
}

/** What a property holds for a solved integer. */
export function decode(field: Field, value: Int): unknown {
  if (field.kind === "integer") return field.big ? BigInt(value) : value;
  if (field.kind !== "enum") return value === 1;
  return typeof field.values[0] === "string" ? field.values[value as number] : value;
}

/** Where a value belongs: which of the call's objects, and where in it, such as `data[3]`. */
export interface Address {
  readonly object: number;
  readonly path: string;
}

export function nameOf({ object, path }: Address, frames: readonly Frame[]): string {
  return frames[object]!.pathTo(path);
}

/** `helper` stands for an expression; `index` and `element` belong to an array, as `length` does. */
export type Role = "constant" | "field" | "cyclic" | "length" | "index" | "element" | "helper";

/** An integer with a slot in `values`. Whether it is known yet depends on how far solving has got. */
export interface Variable {
  readonly slot: number;
  readonly role: Role;
  /** What its type allows. */
  readonly domain: Domain;
  readonly address: Address | undefined;
  readonly array: ArrayVariable | undefined;
}

/** Hands out the slots of one plan. Their order depends on earlier calls, so never sort by it. */
export class Slots {
  #next: number;

  constructor(first: number) {
    this.#next = first;
  }

  static constant(slot: number): Variable {
    return { slot, role: "constant", domain: ANY_INTEGER, address: undefined, array: undefined };
  }

  variable(role: Role, domain = ANY_INTEGER, address?: Address, array?: ArrayVariable): Variable {
    reserveSlot(this.#next);
    noteCached(VARIABLE_BYTES);
    return { slot: this.#next++, role, domain, address, array };
  }
}

/** A random array, or one row of a random array of arrays. */
export class ArrayVariable {
  readonly field: ArrayField;
  readonly address: Address;
  readonly parent: ArrayVariable | undefined;
  readonly length: Variable;
  readonly elementDomain: Domain;
  /** Any one position, and the element there, for constraints that treat each element alone. */
  readonly cursor: Variable;
  readonly item: Variable;
  /** What the latest sample drew. */
  result: unknown[] = [];
  readonly #slots: Slots;
  readonly #position: number;
  readonly #elements = new Map<number, Variable>();
  readonly #rows = new Map<number, ArrayVariable>();

  constructor(slots: Slots, field: ArrayField, at: Address, parent?: ArrayVariable, position = 0) {
    this.field = field;
    this.address = at;
    this.parent = parent;
    this.#slots = slots;
    this.#position = position;
    this.elementDomain = domainOf(field.element);
    const fixed = field.length;
    const lengths = fixed === undefined ? LENGTHS : Domain.between(fixed, fixed);
    this.length = slots.variable("length", lengths, this.#within(".length"), this);
    this.cursor = slots.variable("index", LENGTHS, undefined, this);
    this.item = slots.variable("element", this.elementDomain, this.#within("[]"), this);
  }

  get root(): ArrayVariable {
    return this.parent?.root ?? this;
  }

  #within(suffix: string): Address {
    return { object: this.address.object, path: this.address.path + suffix };
  }

  element(position: number): Variable {
    let element = this.#elements.get(position);
    if (element === undefined) {
      const address = this.#within(`[${position}]`);
      element = this.#slots.variable("element", this.elementDomain, address, this);
      this.#elements.set(position, element);
    }
    return element;
  }

  /** The element at a position, if it is one of `mentioned`. It makes no new variable. */
  mentionedElement(position: number, mentioned: ReadonlySet<unknown>): Variable | undefined {
    const element = this.#elements.get(position);
    return mentioned.has(element) ? element : undefined;
  }

  row(position: number): ArrayVariable {
    let row = this.#rows.get(position);
    if (row === undefined) {
      const [field, at] = [this.field.element as ArrayField, this.#within(`[${position}]`)];
      row = new ArrayVariable(this.#slots, field, at, this, position);
      this.#rows.set(position, row);
    }
    return row;
  }

  /** What the array held before the call. */
  current(frames: readonly Frame[]): unknown[] {
    const value = this.parent
      ? this.parent.current(frames)[this.#position]
      : frames[this.address.object]!.object[this.address.path];
    return Array.isArray(value) || ArrayBuffer.isView(value) ? (value as unknown[]) : [];
  }
}
