import { trees, subtree } from "../components/tree.ts";
import type { Simulation } from "@ovm-ts/kernel";
import { objectorName, type Objection } from "./objection.ts";

const MAX_LINES = 50;

function section(title: string, lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  const rest = lines.length > MAX_LINES ? [`... and ${lines.length - MAX_LINES} more`] : [];
  return [title, ...[...lines.slice(0, MAX_LINES), ...rest].map((line) => `  ${line}`)];
}

export function describeObjectors(objection: Objection): string[] {
  return objection.objectors.map(
    ({ objector, count }) => `${objectorName(objector)} has ${count} raised`,
  );
}

/** Who objects, what the components say they hold, and what every process waits for. */
export function describeHang(simulation: Simulation, objection: Objection): string {
  const objections = [
    ...describeObjectors(objection),
    ...objection.draining.map((objector) => `${objectorName(objector)} is draining`),
  ];
  const { root } = trees.get(simulation);
  const notes = (root === undefined ? [] : subtree(root, "parentFirst")).flatMap((component) =>
    component.describeHang().map((line) => `${component.fullName}: ${line}`),
  );
  return [
    ...section("Objections:", objections.length > 0 ? objections : ["None is raised."]),
    ...section("Components:", notes),
    "Processes:",
    simulation.describeWaits(MAX_LINES),
  ].join("\n");
}
