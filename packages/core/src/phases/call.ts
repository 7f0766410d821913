import { OvmError, type Task } from "@ovm-ts/kernel";
import type { Component } from "../components/component.ts";

/** A phase method is of the wrong kind, so that its body would not run as its author meant. */
export class PhaseMethodError extends OvmError {
  override name = "PhaseMethodError";
}

type Method = ((...args: unknown[]) => unknown) & { [Symbol.toStringTag]?: string };

function describe(component: Component, name: string): string {
  return `${name}() of ${component.fullName} (${component.typeName})`;
}

function methodOf(component: Component, name: string): Method {
  const method = (component as unknown as Record<string, unknown>)[name];
  if (typeof method === "function") return method as Method;
  throw new PhaseMethodError(
    `${describe(component, name)} is hidden by a field of the same name. Rename the field.`,
  );
}

function isPromise(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

function isIterable(value: unknown): boolean {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}

/** Calls a method that must do all its work before it returns. */
export function callInstant(component: Component, name: string): void {
  const method = methodOf(component, name);
  // Only async and generator functions have a tag.
  if (method[Symbol.toStringTag] === undefined) {
    const result = method.call(component);
    if (!isPromise(result) && !(isIterable(result) && "next" in (result as object))) return;
  }
  throw new PhaseMethodError(
    `${describe(component, name)} takes no time, so it must be a plain method: neither async ` +
      `nor a generator. Move whatever waits to *run().`,
  );
}

/** Calls a method that must give a task. */
export function callTask(component: Component, name: string, ...args: unknown[]): Task {
  const method = methodOf(component, name);
  const isAsync = method[Symbol.toStringTag]?.startsWith("Async") ?? false;
  const task = isAsync ? undefined : method.apply(component, args);
  if (isIterable(task) && !Array.isArray(task)) return task as Task;
  throw new PhaseMethodError(
    `${describe(component, name)} must be a generator: write *${name}() and wait with yield*.` +
      (isAsync || isPromise(task) ? " Instead of await, write yield* waitFor(promise)." : ""),
  );
}
