import { isUnwinding, OvmError, ProcessError, userLocation, userStack } from "@ovm-ts/kernel";
import type { Simulation, SourceLocation } from "@ovm-ts/kernel";
import { Reporter } from "@ovm-ts/reporting";

/** Counts a fatal and prints the summary. A new reporter is used, since no setting may hide it. */
export function reportAsFatal(
  simulation: Simulation,
  id: string,
  text: string,
  location?: SourceLocation,
): void {
  try {
    new Reporter("reporter", { simulation }).fatal(id, text, location);
  } catch (error) {
    if (!isUnwinding(error)) throw error;
  }
}

/** Turns whatever ended a run into a fatal, at the line of the user's that it came from. */
export function reportThrown(simulation: Simulation, error: unknown): void {
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const cause = first instanceof ProcessError ? first.cause : first;
  const hasOwnName = cause instanceof OvmError && cause.name !== "OvmError";
  reportAsFatal(simulation, hasOwnName ? cause.name : "EXCEPTION", describe(error), locate(cause));
}

function describe(error: unknown): string {
  // The kernel's own errors already say where they come from.
  if (error instanceof ProcessError || error instanceof AggregateError) return error.message;
  if (placeInMessage(error) !== undefined) return (error as Error).message;
  return [String(error), ...userStack(error)].join("\n");
}

function locate(error: unknown): SourceLocation | undefined {
  return placeInMessage(error) ?? userLocation(error ?? null);
}

/** A dropped wait is found long after it was made, so its stack says nothing. */
function placeInMessage(error: unknown): SourceLocation | undefined {
  const match = error instanceof OvmError ? /^(.+?):(\d+): /.exec(error.message) : null;
  return match === null ? undefined : { file: match[1]!, line: Number(match[2]) };
}
