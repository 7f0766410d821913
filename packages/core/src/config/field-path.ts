import { canonicalName, OvmError } from "@ovm-ts/kernel";

/** One step of a path such as `cfg.ranges[2]`. The text may be a glob. */
export interface Step {
  /** A field's name is in canonical form; an index or key is as it was written. */
  readonly text: string;
  readonly isKey: boolean;
}

const wellFormed = /^[^.[\]]+(\.[^.[\]]+|\[[^\]]*\])*$/;

export function isFieldPath(path: string): boolean {
  return typeof path === "string" && wellFormed.test(path);
}

export function parseFieldPath(path: string): Step[] {
  if (!isFieldPath(path)) {
    throw new OvmError(
      `"${String(path)}" names no field. Write a name, or a path such as cfg.depth or table[2].`,
    );
  }
  return [...path.matchAll(/\[([^\]]*)\]|[^.[\]]+/g)].map(([name, key]) =>
    key === undefined ? { text: canonicalName(name), isKey: false } : { text: key, isKey: true },
  );
}

/** The path in the form in which equal paths are equal strings. */
export function joinSteps(steps: readonly Step[]): string {
  return steps
    .map(({ text, isKey }, index) => (isKey ? `[${text}]` : index === 0 ? text : `.${text}`))
    .join("");
}
