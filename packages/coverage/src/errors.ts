import { OvmError } from "@ovm-ts/kernel";

/** A covergroup is declared wrongly, or was given a value that its point cannot hold. */
export class CovergroupError extends OvmError {
  override name = "CovergroupError";
}

/** A coverage file is missing, damaged or from a newer release, or cannot be exported. */
export class CoverageFileError extends OvmError {
  override name = "CoverageFileError";
}
