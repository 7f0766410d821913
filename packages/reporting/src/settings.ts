import type { ReportFile } from "./report-file.ts";
import { notOneOf, severities, type Severity } from "./levels.ts";

const actions = ["NO_ACTION", "DISPLAY", "LOG", "COUNT", "EXIT", "CALL_HOOK", "STOP"] as const;

export type Action = (typeof actions)[number];

/** One action, or several combined. */
export type Actions = Action | readonly Action[];

const defaultActions: Record<Severity, readonly Action[]> = {
  INFO: ["DISPLAY"],
  WARNING: ["DISPLAY"],
  ERROR: ["DISPLAY", "COUNT"],
  FATAL: ["DISPLAY", "EXIT"],
};

export function listActions(given: Actions): readonly Action[] {
  const list = typeof given === "string" ? [given] : given;
  for (const action of list)
    if (!actions.includes(action)) throw notOneOf("action", action, actions);
  return list.filter((action) => action !== "NO_ACTION");
}

/** Values by severity and id, where the most specific one wins whatever the order of setting. */
export class Ranked<T> {
  readonly #values = new Map<string, T>();

  set(severity: Severity | undefined, id: string | undefined, value: T): void {
    if (severity !== undefined && !severities.includes(severity)) {
      throw notOneOf("severity", severity, severities);
    }
    this.#values.set(`${severity ?? ""}${id === undefined ? "" : `:${id}`}`, value);
  }

  get(severity: Severity, id: string): T | undefined {
    const values = this.#values;
    return (
      values.get(`${severity}:${id}`) ??
      values.get(`:${id}`) ??
      values.get(severity) ??
      values.get("")
    );
  }
}

/** What one component has set. The tables are made on demand, since most components set nothing. */
export class ReportSettings {
  verbosity: number;
  actions: Ranked<readonly Action[]> | undefined = undefined;
  files: Ranked<ReportFile> | undefined = undefined;

  constructor(verbosity: number) {
    this.verbosity = verbosity;
  }

  actionsFor(severity: Severity, id: string): readonly Action[] {
    return this.actions?.get(severity, id) ?? defaultActions[severity];
  }
}
