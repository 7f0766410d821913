import { canonicalName, didYouMean, OvmError, SimulationLocal } from "@ovm-ts/kernel";
import { reportError, reportFatal } from "@ovm-ts/reporting";
import { Phase, type PhaseSpec } from "./phase.ts";

const standardPhases = [
  { name: "build", topDown: true },
  { name: "connect" },
  { name: "endOfElaboration" },
  { name: "startOfSimulation" },
  { name: "run", takesTime: true },
  { name: "extract" },
  { name: "check" },
  { name: "report" },
] as const satisfies PhaseSpec[];

/** A standard phase, or one that was inserted. */
export type PhaseName = (typeof standardPhases)[number]["name"] | (string & {});

export function isStandardPhase(name: string): boolean {
  return standardPhases.some((phase) => phase.name === name);
}

/** The phases of one simulation in their order, and which of them it has reached. */
export class Schedule {
  readonly phases: Phase[] = standardPhases.map((spec) => new Phase(spec));
  /** The index of the latest phase to have begun. */
  position = -1;

  readonly #insertedAfter = new Map<Phase, Phase | null>();

  get current(): Phase | null {
    const phase = this.phases[this.position];
    return phase?.isInProgress ? phase : null;
  }

  get(name: string): Phase {
    const phase = this.#find(name);
    if (phase !== undefined) return phase;
    const names = this.phases.map((known) => known.name);
    throw new OvmError(
      `There is no phase "${name}". The phases are ${names.join(", ")}.${didYouMean(name, names)}`,
    );
  }

  insert(spec: PhaseSpec, after: Phase | null): Phase {
    const phase = new Phase(spec);
    const known = this.#find(spec.name);
    if (known !== undefined) {
      this.#checkRepeat(known, phase, after);
      return known;
    }
    const index = after === null ? 0 : this.phases.indexOf(after) + 1;
    if (this.get("build").isDone || index <= this.position) {
      reportFatal(
        "PHINST",
        `It is too late to insert phase ${spec.name} ${describePlace(after)}. Insert it in ` +
          `build() or, to place it before build, in the test's constructor.`,
      );
      return phase;
    }
    this.phases.splice(index, 0, phase);
    this.#insertedAfter.set(phase, after);
    return phase;
  }

  #find(name: string): Phase | undefined {
    const wanted = canonicalName(name);
    return this.phases.find((phase) => canonicalName(phase.name) === wanted);
  }

  #checkRepeat(known: Phase, repeat: Phase, after: Phase | null): void {
    const before = this.phases[this.phases.indexOf(known) - 1] ?? null;
    const place = this.#insertedAfter.has(known) ? this.#insertedAfter.get(known)! : before;
    if (place === after && describeKind(known) === describeKind(repeat)) return;
    reportError(
      "PHDUPL",
      `Phase ${known.name} is already there (${describeKind(known)}, ${describePlace(place)}), so ` +
        `it cannot be inserted differently (${describeKind(repeat)}, ${describePlace(after)}).`,
    );
  }
}

function describePlace(after: Phase | null): string {
  return after === null ? "as the first phase" : `after ${after.name}`;
}

function describeKind({ topDown, takesTime }: Phase): string {
  return `${topDown ? "top-down" : "bottom-up"}, ${takesTime ? "taking time" : "instant"}`;
}

export const schedules = new SimulationLocal("A phase", () => new Schedule());
