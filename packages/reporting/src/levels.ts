import { didYouMean, OvmError } from "@ovm-ts/kernel";

export const severities = ["INFO", "WARNING", "ERROR", "FATAL"] as const;

export type Severity = (typeof severities)[number];

const levels = { NONE: 0, LOW: 100, MEDIUM: 200, HIGH: 300, FULL: 400, DEBUG: 500 };

/** A named level, or any number: NONE is 0, LOW 100, and so on up to DEBUG, 500. */
export type Verbosity = keyof typeof levels | number;

export function verbosityLevel(verbosity: Verbosity): number {
  // A switch on constant names folds away where a report is inlined; a table look-up would not.
  switch (verbosity) {
    case "NONE":
      return levels.NONE;
    case "LOW":
      return levels.LOW;
    case "MEDIUM":
      return levels.MEDIUM;
    case "HIGH":
      return levels.HIGH;
    case "FULL":
      return levels.FULL;
    case "DEBUG":
      return levels.DEBUG;
    default:
      if (typeof verbosity === "number" && verbosity >= 0) return verbosity;
      throw notOneOf("verbosity", verbosity, Object.keys(levels));
  }
}

/** Reads a level as people type it (`high`, `OVM_HIGH`, `350`). Gives undefined for junk. */
export function parseVerbosity(text: string): number | undefined {
  const name = text.trim().toUpperCase().replace(/^OVM_/, "");
  if (Object.hasOwn(levels, name)) return levels[name as keyof typeof levels];
  return /^\d+$/.test(name) && Number(name) > 0 ? Number(name) : undefined;
}

export function notOneOf(kind: string, value: unknown, choices: readonly string[]): OvmError {
  return new OvmError(
    `"${String(value)}" is no ${kind}. Use one of ${choices.join(", ")}.` +
      didYouMean(String(value), choices),
  );
}
