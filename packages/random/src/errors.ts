import { OvmError } from "@ovm-ts/kernel";

/** A field or a constraint is declared or written wrongly. `tryRandomize` throws it too. */
export class ConstraintError extends OvmError {
  override name = "ConstraintError";
}

export interface ConflictingConstraint {
  /** The block's name after the path of its object, such as `header.sized`; or `inline`. */
  readonly name: string;
  readonly expression: string;
}

export interface Diagnosis {
  /** `"gave-up"` means that the solver ran out of effort: a solution may well exist. */
  readonly reason: "contradiction" | "gave-up";
  /** Constraints that cannot all hold, though any fewer can; or those the solver gave up on. */
  readonly constraints: readonly ConflictingConstraint[];
  /** The non-random values that those constraints read, as text, by name. */
  readonly state: Readonly<Record<string, string>>;
}

/** Randomization failed and changed nothing. The message spells out the diagnosis. */
export class RandomizeError extends OvmError {
  override name = "RandomizeError";
  readonly diagnosis: Diagnosis;

  constructor(message: string, diagnosis: Diagnosis) {
    super(message);
    this.diagnosis = diagnosis;
  }
}
