import { modelOf, type ClassModel } from "../class-model.ts";
import { modesOf, type Modes } from "../modes.ts";

/** One of the objects being solved together in a call. */
export class Frame {
  readonly object: Record<string, unknown>;
  readonly model: ClassModel;
  readonly modes: Modes | undefined;
  /** By field index: whether the field is random in this call. */
  random: readonly boolean[];
  /** How the first object reaches this one, such as `regions[2]`. Empty for the first. */
  readonly path: string;

  constructor(object: object, path: string, random?: readonly boolean[]) {
    this.object = object as Record<string, unknown>;
    this.model = modelOf(object);
    this.modes = modesOf(object, this.model);
    this.random = random ?? this.modes?.random ?? this.model.declaredRandom;
    this.path = path;
  }

  pathTo(name: string): string {
    return this.path === "" ? name : `${this.path}.${name}`;
  }
}

/** The objects of a call. Each comes before its members. */
export interface Frames {
  readonly all: readonly Frame[];
  /** Positions in `all`, members before their owners: the order of rising soft priority. */
  readonly byPriority: readonly number[];
}

const ONLY_THE_FIRST = [0];

/**
 * Finds everything that active random handles lead to, each object once. `arrive` sees each member
 * before its fields are read.
 */
export function framesFrom(first: Frame, arrive?: (member: object) => void): Frames {
  const all = [first];
  if (first.model.objectFields.length === 0) return { all, byPriority: ONLY_THE_FIRST };
  const byPriority: number[] = [];
  const seen = new Set<object>([first.object]);

  function enter(frame: Frame, position: number): void {
    for (const { name, index } of frame.model.objectFields) {
      if (frame.random[index]) follow(frame.object[name], frame.pathTo(name));
    }
    byPriority.push(position);
  }

  function follow(value: unknown, path: string): void {
    if (Array.isArray(value)) {
      value.forEach((element, i) => follow(element, `${path}[${i}]`));
    } else if (typeof value === "object" && value !== null && !seen.has(value)) {
      seen.add(value);
      arrive?.(value);
      const frame = new Frame(value, path);
      enter(frame, all.push(frame) - 1);
    }
  }

  enter(first, 0);
  return { all, byPriority };
}
