import { join } from "node:path";
import {
  buildDesign,
  type BuiltDesign,
  type DesignSpec,
  type PortList,
  type Simulator,
} from "@ovm-ts/hdl";
import { Simulation, type SimulationOptions } from "@ovm-ts/kernel";
import { describeWith, repositoryRoot } from "@ovm-ts/test-support";
import { onTestFinished } from "vitest";

/** Shared by all tests, so that Verilator's runtime is compiled once. */
export const cacheDir = join(repositoryRoot, ".ovm-cache");

const TOOLS = { verilator: "verilator", icarus: "iverilog", ghdl: "ghdl" } as const;

export function describeOn(
  simulators: readonly Simulator[],
  name: string,
  body: (simulator: Simulator) => void,
): void {
  for (const simulator of simulators) {
    describeWith(TOOLS[simulator], `${name} on ${simulator}`, () => body(simulator));
  }
}

/** Builds a design of the rtl folder. */
export function build<const L extends PortList>(
  simulator: Simulator,
  spec: DesignSpec<L>,
  waves = false,
): Promise<BuiltDesign<L>> {
  const baseDir = new URL("rtl", import.meta.url);
  return buildDesign({ baseDir, ...spec }, { simulator, cacheDir, waves });
}

/** A simulation that is closed when the calling test ends. */
export function simulation(options?: SimulationOptions): Simulation {
  const sim = new Simulation(options);
  onTestFinished(() => sim.close());
  return sim;
}
