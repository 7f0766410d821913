import { OvmError } from "@ovm-ts/kernel";

/** A regression cannot start, resume or be read. A failing run is a result, never this error. */
export class RegressionError extends OvmError {
  override name = "RegressionError";
}

/** A regression list or a verification plan is wrong. The message gives the file and line. */
export class InputFileError extends OvmError {
  override name = "InputFileError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
