import { currentSimulation, OvmError, type Simulation } from "@ovm-ts/kernel";
import { nodeProcess } from "./host.ts";

/** Where the LOG action writes. It receives whole lines, each with its newline. */
export interface ReportFile {
  write(text: string): unknown;
}

/** Creates a log file that is written at once, line by line, and closed with the simulation. */
export function openReportFile(
  path: string,
  simulation: Simulation = currentSimulation("openReportFile()"),
): ReportFile {
  const fs = nodeProcess?.getBuiltinModule("node:fs");
  if (fs === undefined) {
    throw new OvmError(
      `Cannot open ${path} outside Node. Pass an object with a write method instead.`,
    );
  }
  const descriptor = fs.openSync(path, "w");
  let isOpen = true;
  simulation.onClose(() => {
    isOpen = false;
    fs.closeSync(descriptor);
  });
  return { write: (text) => fs.appendFileSync(isOpen ? descriptor : path, text) };
}
