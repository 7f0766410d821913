import { OvmError, type Simulation } from "@ovm-ts/kernel";
import { ovmTop } from "../components/component.ts";
import { phaseEnds } from "./phase-end.ts";
import type { Phase, PhaseSpec } from "./phase.ts";
import { isStandardPhase, schedules, type PhaseName } from "./schedule.ts";
import type { TestDoneObjection } from "./test-done.ts";

export function getPhase(name: PhaseName): Phase {
  return schedules.get().get(name);
}

/** Null before the first phase and after the last. */
export function getCurrentPhase(): Phase | null {
  return schedules.get().current;
}

/**
 * Adds a phase straight after another one, or before all with null. Do it no later than in `build`.
 * Every component that needs the phase may insert it: a repeat gives the same one.
 */
export function insertPhase(spec: PhaseSpec, after: Phase | PhaseName | null): Phase {
  const name = spec?.name;
  if (typeof name !== "string" || name === "" || (name in ovmTop() && !isStandardPhase(name))) {
    throw new OvmError(
      `A phase needs a name that is not already a member of Component, but it has ` +
        `${JSON.stringify(name)}. Write insertPhase({ name: "reset" }, "startOfSimulation").`,
    );
  }
  return schedules.get().insert(spec, after === null ? null : getPhase(nameOf(after)));
}

function nameOf(phase: Phase | string): string {
  return typeof phase === "object" ? phase.name : String(phase);
}

/** The objection that keeps a phase going: OVM's `ovm_test_done`. */
export function testDone(simulation?: Simulation): TestDoneObjection {
  return phaseEnds.get(simulation).testDone;
}

/** Ends the present phase, once all objections are dropped and the `stop` methods have returned. */
export function globalStopRequest(): void {
  phaseEnds.get().requestStop();
}

/** A phase that lasts this long, in the simulation's unit, ends with an error. 0 is the default. */
export function setGlobalTimeout(time: number): void {
  phaseEnds.get().setTimeout("phase", time);
}

/** A phase that lasts this long after a stop request ends with a warning. 0 is the default. */
export function setGlobalStopTimeout(time: number): void {
  phaseEnds.get().setTimeout("stop", time);
}
