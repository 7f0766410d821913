import { Logic } from "@ovm-ts/kernel";
import { LinePrinter } from "../objects/print-layouts.ts";
import { OvmObject } from "../objects/object.ts";

/** An array or an object literal. An instance of any other class may have hidden state. */
function isData(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const isTypedArray = ArrayBuffer.isView(value) && "length" in value;
  return isTypedArray || Array.isArray(value) || value.constructor === Object;
}

/** Objects by their `compare`, arrays and object literals by content, and the rest by `===`. */
export function isSameValue(lhs: unknown, rhs: unknown): boolean {
  if (lhs === rhs || Object.is(lhs, rhs)) return true;
  if (lhs instanceof OvmObject) return rhs instanceof OvmObject && lhs.compare(rhs);
  if (lhs instanceof Logic) return rhs instanceof Logic && lhs.equals(rhs);
  if (!isData(lhs) || !isData(rhs) || lhs.constructor !== rhs.constructor) return false;
  const keys = Object.keys(lhs);
  if (lhs.length !== rhs.length || keys.length !== Object.keys(rhs).length) return false;
  return keys.every((key) => Object.hasOwn(rhs, key) && isSameValue(lhs[key], rhs[key]));
}

export function showValue(value: unknown): string {
  if (value instanceof OvmObject) return value.sprint(new LinePrinter({ reference: false }));
  if (typeof value === "string") return JSON.stringify(value);
  if (!isData(value)) return String(value);
  if (value.constructor !== Object) return `[${Object.values(value).map(showValue).join(", ")}]`;
  const fields = Object.entries(value).map(([name, field]) => `${name}: ${showValue(field)}`);
  return `{ ${fields.join(", ")} }`;
}
