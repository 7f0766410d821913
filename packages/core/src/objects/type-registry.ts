import { canonicalName } from "@ovm-ts/kernel";
import type { OvmObject } from "./object.ts";

/** Any class of objects or components, abstract or not, whatever its constructor takes. */
export type OvmClass<T extends OvmObject = OvmObject> = abstract new (...args: never) => T;

/** Two types asked for one name. */
export interface NameClash {
  readonly name: string;
  readonly kept: OvmClass;
  readonly refused: OvmClass;
}

const names = new Map<OvmClass, string>();
const typesByName = new Map<string, OvmClass>();
const clashes: NameClash[] = [];

export function registerType(type: OvmClass, name: string): void {
  names.set(type, name);
  if (name === "") return;
  const kept = typesByName.get(canonicalName(name));
  if (kept === undefined) typesByName.set(canonicalName(name), type);
  else clashes.push({ name, kept, refused: type });
}

/** The name that `define` gave the class, or else the class's own. It is never inherited. */
export function typeNameOf(type: OvmClass): string {
  return names.get(type) ?? type.name;
}

/** `short_transfer` finds `ShortTransfer`. Of two types with one name, it gives the first. */
export function findType(name: string): OvmClass | undefined {
  return typesByName.get(canonicalName(name));
}

/** Every class that has called `define`, in the order of the calls. */
export function registeredTypes(): OvmClass[] {
  return [...names.keys()];
}

/** Types register before any simulation can take a warning, so the factory reports these. */
export function nameClashes(): readonly NameClash[] {
  return clashes;
}
