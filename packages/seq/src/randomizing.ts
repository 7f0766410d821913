import type { OvmObject } from "@ovm-ts/core";
import { RandomizeError, type Inline } from "@ovm-ts/random";

/** In place of inline constraints: send it without randomizing. */
export const AS_IS = Symbol("as is");

export type Randomization = Inline<never> | object | undefined | typeof AS_IS;

interface Reporting {
  reportFatal(id: string, text: string): void;
}

export function randomize(target: OvmObject, how: Randomization): void {
  if (how !== AS_IS) target.randomize(how as Inline<OvmObject> | undefined);
}

/** False after a failure whose fatal did not exit. The stale values must not be sent. */
export function randomizeOrReport(target: OvmObject, how: Randomization, by: Reporting): boolean {
  try {
    randomize(target, how);
    return true;
  } catch (error) {
    reportFailure(error, target, by);
    return false;
  }
}

/** Reports a failed randomization, and throws anything else on. */
export function reportFailure(error: unknown, target: OvmObject, by: Reporting): void {
  if (!(error instanceof RandomizeError)) throw error;
  by.reportFatal("RNDFLD", `${target.fullName} cannot be randomized. ${error.message}`);
}
