import { OvmError } from "@ovm-ts/kernel";

/** A design cannot be built: a tool or a file is missing, or the RTL does not compile. */
export class BuildError extends OvmError {
  override name = "BuildError";
}

/** A port or an internal signal does not exist, or is not what it was taken for. */
export class PortError extends OvmError {
  override name = "PortError";
}

/** The simulator died, or the design failed or finished with no callback there to hear of it. */
export class DesignError extends OvmError {
  override name = "DesignError";
}

export function notMadeOfBits(port: string, top: string): BuildError {
  return new BuildError(
    `The port ${port} of ${top} is not made of bits, so no signal can stand for it. ` +
      `Put ${top} inside a design whose ports are, and make that the top.`,
  );
}
