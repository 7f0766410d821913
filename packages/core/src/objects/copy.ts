import { OvmError } from "@ovm-ts/kernel";
import type { Field } from "@ovm-ts/random";
import { commonPlan, compile, planOf, typeNameOfObject } from "./class-plan.ts";
import type { ClassPlan, Subject } from "./class-plan.ts";
import type { OvmObject } from "./object.ts";

/** Gives the value that a field should take, from the source's value and its own present one. */
type CopyStep = (source: unknown, existing: unknown, copier: Copier) => unknown;

/** Undefined for a value that is simply assigned. */
function stepFor(field: Field): CopyStep | undefined {
  if (field.kind === "object") {
    if (field.policy === "REFERENCE") return undefined;
    const isShallow = field.policy === "SHALLOW";
    return (source, existing, copier) =>
      source && copier.copyOf(source as Subject, existing as Subject | undefined, isShallow);
  }
  if (field.kind !== "array" && field.kind !== "map") return undefined;

  const step = stepFor(field.element);
  if (field.kind === "array") {
    if (step === undefined) return (source) => source && (source as unknown[]).slice();
    return (source, existing, copier) =>
      source &&
      (source as unknown[]).map((item, i) => step(item, (existing as unknown[])?.[i], copier));
  }
  type Keyed = Map<unknown, unknown>;
  if (step === undefined) return (source) => source && new Map(source as Keyed);
  return (source, existing, copier) => {
    const copy = ([key, item]: [unknown, unknown]) =>
      [key, step(item, (existing as Keyed | undefined)?.get(key), copier)] as const;
    return source && new Map(Array.from(source as Keyed, copy));
  };
}

function copyWith(plan: ClassPlan, to: Subject, from: Subject, copier: Copier | undefined): void {
  plan.copyFields ??= compile(
    plan.fields.copy,
    plan.fields.copy.map(({ field }) => stepFor(field)),
    (p, step) => (step ? `a${p} = ${step}(b${p}, a${p}, c);` : `a${p} = b${p};`),
  );
  to.doCopy?.(from as object as OvmObject);
  plan.copyFields!(to, from, copier);
}

/** One copy of a graph of objects, which gives the copy the sharing and cycles of the source. */
class Copier {
  readonly #copies = new Map<Subject, Subject>();
  readonly #targets = new Set<Subject>();
  #sharesObjects = false;

  copy(plan: ClassPlan, to: Subject, from: Subject): void {
    this.#copies.set(from, to);
    this.#targets.add(to);
    copyWith(plan, to, from, this);
  }

  copyOf(source: Subject, existing: Subject | undefined, isShallow: boolean): Subject {
    if (this.#sharesObjects) return source;
    const known = this.#copies.get(source);
    if (known !== undefined) return known;

    const plan = planOf(source);
    const canReuse =
      existing?.constructor === source.constructor &&
      existing !== source &&
      !this.#targets.has(existing) &&
      !this.#copies.has(existing);
    // A class with a clone() of its own may need other arguments, or refuse, as components do.
    if (!canReuse && source.clone !== plan.stock.clone) {
      const clone = source.clone!() as object as Subject;
      this.#copies.set(source, clone);
      return clone;
    }
    const target = canReuse ? existing : blankLike(source);
    this.#sharesObjects = isShallow;
    this.copy(plan, target, source);
    this.#sharesObjects = false;
    return target;
  }
}

export function blankLike<T extends object>(object: T): T {
  return new (object.constructor as new (name?: string) => T)((object as Subject).name);
}

/** Of two related classes, it copies the fields that both have. */
export function copyObject(to: object, from: object): void {
  const plan = commonPlan(to, from);
  if (plan === undefined) {
    throw new OvmError(
      `Cannot copy a ${typeNameOfObject(from)} into a ${typeNameOfObject(to)}: ` +
        `they have no declared fields in common.`,
    );
  }
  if (plan.copiesObjects) new Copier().copy(plan, to as Subject, from as Subject);
  else copyWith(plan, to as Subject, from as Subject, undefined);
}
