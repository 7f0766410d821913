import { SimulationLocal, type Simulation } from "@ovm-ts/kernel";

const listeners = new SimulationLocal("onEndOfTest()", (): (() => void)[] => []);

/** Registers a last check, made when time has stopped for good and before the summary. */
export function onEndOfTest(check: () => void, simulation?: Simulation): void {
  listeners.get(simulation).push(check);
}

/** Makes each registered check, once. `runTest` calls this; a bench without components must too. */
export function endTest(simulation: Simulation): void {
  const checks = listeners.get(simulation);
  simulation.enter(() => {
    while (checks.length > 0) checks.shift()!();
  });
}
