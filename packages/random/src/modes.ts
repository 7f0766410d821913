import { modelOf, type Block, type ClassModel } from "./class-model.ts";

/** Which of one object's fields are random, and which of its constraints are in force. */
export interface Modes {
  /** By field index. */
  readonly random: boolean[];
  readonly blocksOff: Set<Block>;
}

const modesByObject = new WeakMap<object, Modes>();

/** Nothing, unless a mode of this object has been set. */
export function modesOf(object: object, model: ClassModel): Modes | undefined {
  return model.hasModes ? modesByObject.get(object) : undefined;
}

export function editableModes(object: object): Modes {
  const model = modelOf(object);
  let modes = modesOf(object, model);
  if (modes === undefined) {
    modes = { random: [...model.declaredRandom], blocksOff: new Set() };
    modesByObject.set(object, modes);
    model.hasModes = true;
  }
  return modes;
}
