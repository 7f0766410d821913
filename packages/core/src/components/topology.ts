import { display } from "@ovm-ts/reporting";
import type { Printer } from "../objects/printer.ts";
import type { Component } from "./component.ts";
import { inNameOrder, treeNode } from "./tree.ts";

/** Adds a row for each child and connector of `component`, in name order. */
export function printChildren(component: Component, printer: Printer): void {
  const { children, connectors } = component[treeNode];
  for (const child of inNameOrder([...children, ...connectors])) {
    if (!(treeNode in child)) printer.printGeneric(child.name, child.typeName, "-", "-");
    else if (child.printEnabled) printer.printObject(child.name, child);
  }
}

export function printTopologyOf(root: Component, printer?: Printer): void {
  root.reportInfo("OVMTOP", "OVM testbench topology:", "LOW");
  for (const top of root.children) {
    if (top.printEnabled) display(top.sprint(printer), root.simulation);
  }
}
