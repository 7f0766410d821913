import { Logic, OvmError } from "@ovm-ts/kernel";
import type { DeclaredField, EnumField, Field } from "@ovm-ts/random";
import { reportError, reportWarning } from "@ovm-ts/reporting";
import { BitStream } from "./bit-stream.ts";
import { planOf, type Subject } from "./class-plan.ts";
import type { OvmObject } from "./object.ts";
import { enumCodes, isNull, widthOf, type Integral } from "./values.ts";

export interface PackerKnobs {
  /** Whether fields and words go most significant bit first. Default true. */
  bigEndian?: boolean;
  /** Whether the bits carry array lengths, string ends and null sub-objects. Default false. */
  useMetadata?: boolean;
  /** Whether fields marked `abstract` go in. Default false. */
  abstract?: boolean;
  /** Whether the others do. Default true. */
  physical?: boolean;
}

const LENGTH_BITS = 32;
const MARKER_BITS = 4;

/** Leaves an unpacking that cannot go on. */
class UnpackFailure extends Error {
  readonly id: string;

  constructor(id: string, message: string) {
    super(message);
    this.id = id;
  }
}

function hasBits(field: Field): boolean {
  if (field.kind === "array") return hasBits(field.element);
  return field.kind !== "map" && field.kind !== "handle";
}

/** The value of an array element that an unpacking adds, before it is filled. */
function blank(field: Field): unknown {
  if (field.kind === "object") return new (field.type() as new () => object)();
  if (field.kind !== "array") return undefined;
  return Array.from({ length: field.length ?? 0 }, () => blank(field.element));
}

/** Turns an object's fields into bits, and back. */
export class Packer {
  readonly knobs: PackerKnobs;
  #stream = new BitStream(true);
  readonly #enclosing = new Set<object>();
  /** The names that lead to the present field, for errors. */
  readonly #path: string[] = [];

  constructor(knobs: PackerKnobs = {}) {
    this.knobs = { ...knobs };
  }

  /** In `doUnpack`, how many bits are still unread. */
  get remaining(): number {
    return this.#stream.remaining;
  }

  /** For `doPack`, as are the other `pack` methods. `value` must fit, signed or unsigned. */
  packField(value: Integral, width: number): void {
    this.#packInteger(value, width, -(2 ** (width - 1)), 2 ** width);
  }

  packReal(value: number): void {
    this.#stream.write(new BigUint64Array(Float64Array.of(value).buffer)[0]!, 64);
  }

  /** Takes 8 bits for each character. */
  packString(text: string): void {
    const { useMetadata } = this.knobs;
    for (const character of text) {
      const code = character.codePointAt(0)!;
      if (code > 0xff) this.#refuse(`"${character}" does not fit 8 bits`);
      if (code === 0 && useMetadata) this.#refuse("a zero character would end the string early");
      this.#stream.write(code, 8);
    }
    if (useMetadata) this.#stream.write(0, 8);
  }

  packObject(object: OvmObject | null | undefined): void {
    this.#packSubObject(object);
  }

  /** For `doUnpack`, as are the other `unpack` methods. Unsigned, and of at most 53 bits. */
  unpackField(width: number): number {
    if (width > 53) throw new OvmError(`A number cannot hold ${width} bits. Use unpackBigField().`);
    return width <= 32 ? this.#having(width).readSmall(width) : Number(this.unpackBigField(width));
  }

  unpackBigField(width: number): bigint {
    return this.#having(width).read(width);
  }

  unpackReal(): number {
    return new Float64Array(BigUint64Array.of(this.unpackBigField(64)).buffer)[0]!;
  }

  /** With metadata the bits say where the string ends, and `length` is not used. */
  unpackString(length: number): string {
    const { useMetadata } = this.knobs;
    let text = "";
    while (useMetadata || text.length < length) {
      const code = this.unpackField(8);
      if (useMetadata && code === 0) break;
      text += String.fromCharCode(code);
    }
    return text;
  }

  /** Fills `object` and gives it back, or gives null if the metadata says that there was none. */
  unpackObject<T extends OvmObject>(object: T | null | undefined): T | null {
    return this.#unpackSubObject(object) as T | null;
  }

  /** @internal */
  pack(object: OvmObject): BitStream {
    this.#start(object, () => this.#packFields(object));
    return this.#stream;
  }

  /** @internal Gives how many bits were used. */
  unpack(object: OvmObject, words: ArrayLike<number>, width: number): number {
    try {
      this.#start(object, () => {
        this.#stream.writeWords(words, width);
        this.#unpackFields(object);
      });
    } catch (error) {
      if (!(error instanceof UnpackFailure)) throw error;
      reportError(error.id, error.message);
    }
    return this.#stream.position;
  }

  #start(object: OvmObject, body: () => void): void {
    if (this.#path.length > 0) {
      throw new OvmError(
        `This packer is busy with ${this.#where()}. In a hook, use packObject() or unpackObject().`,
      );
    }
    this.#stream = new BitStream(this.knobs.bigEndian ?? true);
    this.#path.push(object.name);
    try {
      body();
    } finally {
      this.#path.length = 0;
      this.#enclosing.clear();
    }
  }

  #visit(object: object, visit: (field: DeclaredField) => void, hook: "doPack" | "doUnpack"): void {
    const { abstract = false, physical = true } = this.knobs;
    this.#enclosing.add(object);
    for (const declared of planOf(object).fields.pack) {
      if (!hasBits(declared.field) || !(declared.field.abstract ? abstract : physical)) continue;
      this.#path.push(declared.name);
      visit(declared);
      this.#path.pop();
    }
    (object as Subject)[hook]?.(this);
    this.#enclosing.delete(object);
  }

  #packFields(object: object): void {
    const values = object as Subject;
    this.#visit(object, ({ name, field }) => this.#packValue(field, values[name]), "doPack");
  }

  #packValue(field: Field, value: unknown): void {
    if (field.kind === "object") return this.#packSubObject(value as object | undefined);
    if (isNull(value)) this.#refuse("it has no value");
    switch (field.kind) {
      case "integer": {
        const least = field.signed ? -(2 ** (field.width - 1)) : 0;
        const limit = 2 ** (field.signed ? field.width - 1 : field.width);
        return this.#packInteger(value as Integral, field.width, least, limit);
      }
      case "bool":
      case "logic":
        return this.packField(value as Integral, widthOf(field)!);
      case "enum": {
        const code = enumCodes(field)[field.values.indexOf(value as string)];
        if (code === undefined) this.#refuse(`${value} is not one of ${field.values.join(", ")}`);
        return this.packField(code, widthOf(field)!);
      }
      case "real":
        return this.packReal(value as number);
      case "string":
        return this.packString(value as string);
      case "array": {
        const items = value as unknown[];
        if (field.length === undefined) {
          if (this.knobs.useMetadata) this.#stream.write(items.length, LENGTH_BITS);
        } else if (items.length !== field.length) {
          this.#refuse(`it has ${items.length} elements, not ${field.length}`);
        }
        for (const item of items) this.#packValue(field.element, item);
      }
    }
  }

  #packInteger(value: Integral, width: number, least: number, limit: number): void {
    if (value instanceof Logic && !value.isKnown) this.#refuse(`'b${value} has X or Z bits`);
    const plain = value instanceof Logic ? value.bits : typeof value === "boolean" ? +value : value;
    const isWhole = typeof plain === "bigint" || Number.isInteger(plain);
    if (!isWhole || plain < least || plain >= limit) {
      this.#refuse(`${plain} does not fit ${width} bit(s)`);
    }
    this.#stream.write(plain, width);
  }

  #packSubObject(object: object | null | undefined): void {
    const isPresent = !isNull(object) && !this.#isCycle(object);
    // The marker's bits come in the same order at either endianness.
    if (this.knobs.useMetadata) this.#stream.bits.push(isPresent ? 1 : 0, 0, 0, 0);
    if (isPresent) this.#packFields(object);
  }

  #unpackFields(object: object): void {
    const values = object as Subject;
    const unpack = ({ name, field }: DeclaredField): void => {
      values[name] = this.#unpackValue(field, values[name]);
    };
    this.#visit(object, unpack, "doUnpack");
  }

  #unpackValue(field: Field, present: unknown): unknown {
    switch (field.kind) {
      case "integer": {
        const bits = this.unpackBigField(field.width);
        const value = field.signed ? BigInt.asIntN(field.width, bits) : bits;
        return field.big ? value : Number(value);
      }
      case "bool":
        return this.unpackField(1) === 1;
      case "logic":
        return new Logic(field.width, this.unpackBigField(field.width));
      case "enum":
        return this.#unpackEnum(field);
      case "real":
        return this.unpackReal();
      case "string":
        return this.unpackString((present as string | undefined)?.length ?? 0);
      case "object":
        return this.#unpackSubObject(present as object | undefined);
      case "array": {
        const old = (present ?? []) as unknown[];
        const length =
          field.length ?? (this.knobs.useMetadata ? this.unpackField(LENGTH_BITS) : old.length);
        // One at a time, so that a corrupt length runs out of bits rather than out of memory.
        const items: unknown[] = [];
        for (let i = 0; i < length; i++) {
          items.push(
            this.#unpackValue(field.element, i < old.length ? old[i] : blank(field.element)),
          );
        }
        return items;
      }
    }
  }

  #unpackEnum(field: EnumField): unknown {
    const width = widthOf(field)!;
    const bits = this.unpackBigField(width);
    const index = enumCodes(field).findIndex(
      (code) => BigInt.asUintN(width, BigInt(code)) === bits,
    );
    if (index >= 0) return field.values[index];
    this.#fail("UNPENUM", `${bits} stands for none of ${field.values.join(", ")}`);
  }

  #unpackSubObject(object: object | null | undefined): object | null {
    const isCycle = !isNull(object) && this.#isCycle(object);
    if (this.knobs.useMetadata && this.unpackField(MARKER_BITS) === 0)
      return isCycle ? object : null;
    if (isNull(object)) this.#fail("UNPOBJ", "it is null. Give it an object to fill first");
    if (!isCycle) this.#unpackFields(object);
    return object;
  }

  #isCycle(object: object): boolean {
    if (!this.#enclosing.has(object)) return false;
    reportWarning(
      "CYCFND",
      `${this.#where()} leads back to an object that holds it, and is skipped.`,
    );
    return true;
  }

  #having(width: number): BitStream {
    const { remaining } = this.#stream;
    if (width <= remaining) return this.#stream;
    this.#fail("PCKSZ", `it needs ${width} more bit(s), and ${remaining} are left`);
  }

  #where(): string {
    return this.#path.join(".");
  }

  #refuse(reason: string): never {
    throw new OvmError(`Cannot pack ${this.#where()}: ${reason}.`);
  }

  #fail(id: string, reason: string): never {
    throw new UnpackFailure(id, `Cannot unpack ${this.#where()}: ${reason}.`);
  }
}
