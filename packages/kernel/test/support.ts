import { Simulation } from "@ovm-ts/kernel";
import type { SimulationOptions } from "@ovm-ts/kernel";

/** A simulation, and a log whose entries carry their time: `"a@5"`. */
export function logged(options?: SimulationOptions) {
  const sim = new Simulation(options);
  const log: string[] = [];
  return { sim, log, note: (text: unknown) => void log.push(`${String(text)}@${sim.now}`) };
}

export function thrownBy(body: () => unknown): Error {
  try {
    body();
  } catch (error) {
    return error as Error;
  }
  throw new Error("Nothing was thrown.");
}
