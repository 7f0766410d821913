import { OvmError } from "@ovm-ts/kernel";

/** A property is malformed, or a function in it threw. A failed assertion is a report instead. */
export class PropertyError extends OvmError {
  override name = "PropertyError";
}

/** A simulation was closed, without `endTest`, while an attempt still owed something strong. */
export class UnmetObligationError extends OvmError {
  override name = "UnmetObligationError";
}
