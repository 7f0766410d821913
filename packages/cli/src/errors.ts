import { OvmError } from "@ovm-ts/kernel";

/** The command or the bench is wrong, so no test could run. The exit status is 2. */
export class UsageError extends OvmError {
  override name = "UsageError";
}
