import { real, string, uint, type Field, type Radix } from "@ovm-ts/random";
import { planOf, typeNameOfObject, type Subject } from "./class-plan.ts";
import type { OvmObject } from "./object.ts";
import { typeNameOf, type OvmClass } from "./type-registry.ts";
import { formatValue, isNull, NULL_TEXT, sortedEntries, widthOf, type Integral } from "./values.ts";

export interface PrinterKnobs {
  /** How many levels of objects show their fields. Default -1: all. */
  depth?: number;
  /** Whether objects show their `@id`. Default true. */
  reference?: boolean;
  /** For fields that have no radix of their own. Default HEX. */
  defaultRadix?: Radix;
  /** Whether numbers begin with `'h` or the like. Default true. */
  showRadix?: boolean;
  /** How many elements are shown at the start of a long array. Default 5; -1 shows them all. */
  beginElements?: number;
  /** How many at its end. Default 5. */
  endElements?: number;
}

/** One value, with everything about it as text. A `gap` stands for the middle of a long array. */
export interface PrintRow {
  readonly kind: "value" | "object" | "array" | "gap";
  readonly name: string;
  readonly typeName: string;
  readonly size: string;
  readonly value: string;
  /** Absent for an object that is only referred to. */
  readonly children?: readonly PrintRow[];
}

const GAP: PrintRow = { kind: "gap", name: "...", typeName: "...", size: "...", value: "..." };

function typeText(field: Field): string {
  switch (field.kind) {
    case "integer":
    case "logic":
      return field.radix === "TIME" ? "time" : "integral";
    case "enum":
      return field.typeName ?? "enum";
    case "object":
      return typeNameOf(field.type() as OvmClass);
    case "array":
      return `${field.length === undefined ? "da" : "sa"}(${typeText(field.element)})`;
    case "map": {
      const key = field.key.kind === "integer" ? "int" : typeText(field.key);
      return `aa(${key},${typeText(field.element)})`;
    }
    default:
      return field.kind;
  }
}

/** Turns an object into rows. A subclass lays them out, and is all that a new format needs. */
export abstract class Printer<Knobs extends PrinterKnobs = PrinterKnobs> {
  readonly knobs: Knobs;
  /** The rows of the object or array that is being printed. */
  #rows: PrintRow[] = [];
  readonly #enclosing = new Set<object>();

  constructor(knobs?: Knobs) {
    this.knobs = { ...knobs } as Knobs;
  }

  /** Gives the whole text, without a final newline. */
  protected abstract format(root: PrintRow): string;

  /** For `doPrint`, as are the other `print` methods: adds a row. */
  printField(name: string, value: Integral, width = 32, radix?: Radix): void {
    this.printValue(name, uint(width, { radix }), value);
  }

  printReal(name: string, value: number): void {
    this.printValue(name, real(), value);
  }

  printString(name: string, value: string): void {
    this.printValue(name, string(), value);
  }

  printTime(name: string, time: number): void {
    this.printField(name, time, 64, "TIME");
  }

  printObject(name: string, object: OvmObject | null | undefined): void {
    if (isNull(object)) this.printGeneric(name, "object", "-", NULL_TEXT);
    else this.#rows.push(this.#objectRow(name, object, true));
  }

  /** Prints `value` as a field of this type would be, such as an `array(uint(8))`. */
  printValue(name: string, type: Field, value: unknown): void {
    this.#rows.push(this.#row(name, type, value));
  }

  printGeneric(name: string, typeName: string, size: number | string, value: string): void {
    this.#rows.push({ kind: "value", name, typeName, size: String(size), value });
  }

  /** @internal */
  sprint(object: OvmObject): string {
    return this.format(this.#objectRow(object.name, object, true));
  }

  #row(name: string, field: Field, value: unknown): PrintRow {
    const typeName = typeText(field);
    if (isNull(value)) return { kind: "value", name, typeName, size: "-", value: NULL_TEXT };
    if (field.kind === "object") return this.#objectRow(name, value, field.policy !== "REFERENCE");
    if (field.kind === "array" || field.kind === "map") {
      const entries = field.kind === "map" ? sortedEntries(value) : [...(value as []).entries()];
      const children = this.#elementRows(field.element, entries);
      return { kind: "array", name, typeName, size: String(entries.length), value: "-", children };
    }
    const text = formatValue(field, value, this.knobs);
    const size = String(field.kind === "string" ? text.length : (widthOf(field) ?? "-"));
    return { kind: "value", name, typeName, size, value: text };
  }

  #elementRows(element: Field, entries: readonly (readonly [unknown, unknown])[]): PrintRow[] {
    const { beginElements = 5, endElements = 5 } = this.knobs;
    const rows = (from: number, to?: number): PrintRow[] =>
      entries.slice(from, to).map(([key, item]) => this.#row(`[${key}]`, element, item));
    if (beginElements < 0 || entries.length <= beginElements + endElements) return rows(0);
    return [...rows(0, beginElements), GAP, ...rows(entries.length - endElements)];
  }

  #objectRow(name: string, object: object, opens: boolean): PrintRow {
    const { depth = -1, reference = true } = this.knobs;
    const { instanceId } = object as Subject;
    const value = reference && instanceId !== undefined ? `@${instanceId}` : "-";
    const typeName = typeNameOfObject(object);
    const row = { kind: "object", name, typeName, size: "-", value } as const;
    const isTooDeep = depth >= 0 && this.#enclosing.size >= depth;
    if (!opens || isTooDeep || this.#enclosing.has(object)) return row;
    return { ...row, children: this.#contents(object as Subject) };
  }

  #contents(object: Subject): PrintRow[] {
    const outer = this.#rows;
    const rows = (this.#rows = []);
    this.#enclosing.add(object);
    try {
      object.doPrintChildren?.(this);
      for (const { name, field } of planOf(object).fields.print) {
        this.printValue(name, field, object[name]);
      }
      object.doPrint?.(this);
      return rows;
    } finally {
      this.#enclosing.delete(object);
      this.#rows = outer;
    }
  }
}
