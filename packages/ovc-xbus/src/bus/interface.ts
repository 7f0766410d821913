import type { Simulation } from "@ovm-ts/kernel";
import { declareChecks } from "./checks.ts";
import { declareCovers } from "./covers.ts";
import { XbusPhaseTracker } from "./phase-tracker.ts";
import { XbusSignals, type XbusSignalOptions } from "./signals.ts";

export const DEFAULT_MAX_WAIT_CYCLES = 256;

/** One bus: its wires, the phase that it is in, and the assertions that watch it. */
export class XbusInterface extends XbusSignals {
  readonly tracker = new XbusPhaseTracker(this);

  /** Gates the assertions. An env sets this and the next two from its configuration. */
  hasChecks = true;
  /** Gates the cover properties. */
  hasCoverage = true;
  /** The longest that one byte may wait, or 0 for no limit. */
  maxWaitCycles = DEFAULT_MAX_WAIT_CYCLES;
  /** Clear it for a simulator with no X or Z, to switch off the checks that need them. */
  fourState = true;

  constructor(simulation: Simulation, options: XbusSignalOptions = {}) {
    super(simulation, options);
    // Started before any component, so it is the first process that each edge wakes.
    simulation.spawn(this.tracker.run(), { name: `${this.name}.tracker` });
    declareChecks(this, simulation);
    declareCovers(this, simulation);
  }
}
