import { ovmTop, type Component } from "@ovm-ts/core";
import { SimulationLocal } from "@ovm-ts/kernel";
import type { Port, TlmNode } from "@ovm-ts/tlm";

function collect(component: Component, imps: Set<unknown>): Set<unknown> {
  for (const node of component.getConnectors().filter(isPort)) {
    for (let index = 0; index < node.size; index++) imps.add(node.getIf(index));
  }
  for (const child of component.children) collect(child, imps);
  return imps;
}

function isPort(node: TlmNode): node is Port<object> {
  return "role" in node && node.role === "port";
}

/** The imps that some component's port leads to. It is first needed after elaboration. */
export const reachedImps = new SimulationLocal("A sequencer", (simulation) =>
  collect(ovmTop(simulation), new Set()),
);
