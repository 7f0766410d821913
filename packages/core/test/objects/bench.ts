import { Simulation, type SimulationOptions } from "@ovm-ts/kernel";
import { ReportServer, setReportServer } from "@ovm-ts/reporting";

/** A simulation whose output goes to `log`. */
export function bench(options?: SimulationOptions): { sim: Simulation; log: string[] } {
  const sim = new Simulation(options);
  const log: string[] = [];
  setReportServer(new ReportServer({ output: (text) => log.push(text) }), sim);
  return { sim, log };
}

/** Calls `body` in a new simulation, and gives what was displayed. */
export function logOf(body: () => unknown): string[] {
  const { sim, log } = bench();
  sim.enter(body);
  return log;
}

/** The severity and id of each report, such as `WARNING NULLCP`. */
export function idsOf(log: readonly string[]): string[] {
  return log.flatMap((line) => /^OVM_(\w+).*? \[(.+?)\]/.exec(line)?.slice(1).join(" ") ?? []);
}
