import { OvmError } from "@ovm-ts/kernel";
import {
  defineRandom,
  fieldsOf,
  type ClassOf,
  type Constraints,
  type Fields,
} from "@ovm-ts/random";
import { OvmObject } from "./object.ts";
import { registerType, type OvmClass } from "./type-registry.ts";

export interface Definition<T> {
  /** The type name. By default the class's name, which a bundler may change. */
  readonly name?: string;
  /** Each is checked against the property of the same name. They follow the base class's. */
  readonly fields?: Fields<T> & { readonly [K in keyof OvmObject]?: never };
  /** A block replaces a base class's block of the same name. */
  readonly constraints?: Constraints<T>;
}

/** The base class that has a method or accessor called `name`, unless it is a declared field. */
function shadowedBase(type: ClassOf<object>, name: string): string | undefined {
  let base = Object.getPrototypeOf(type.prototype) as object;
  if (!(name in base) || fieldsOf(base.constructor).some((field) => field.name === name)) return;
  while (!Object.hasOwn(base, name)) base = Object.getPrototypeOf(base);
  return base.constructor.name;
}

/**
 * Declares a class's fields and constraints, and registers it with the factory: the work of OVM's
 * macros. Call it once, as `static { define(this, { ... }); }`.
 */
export function define<T extends OvmObject>(
  type: ClassOf<T>,
  definition: NoInfer<Definition<T>> = {},
): void {
  if (!(type?.prototype instanceof OvmObject)) {
    throw new OvmError(
      `define() needs a class that extends OvmObject. ` +
        `Write "static { define(this, { ... }); }" inside the class.`,
    );
  }
  const { name = type.name } = definition;
  for (const field of Object.keys(definition.fields ?? {})) {
    const base = shadowedBase(type, field);
    if (base === undefined) continue;
    throw new OvmError(`Field "${field}" of ${name} would hide ${base}'s ${field}. Rename it.`);
  }
  defineRandom(type, definition as Parameters<typeof defineRandom<T>>[1]);
  registerType(type as unknown as OvmClass, name);
}
