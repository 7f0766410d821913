import { SimulationLocal, type Process, type Simulation } from "@ovm-ts/kernel";
import type { TlmNode } from "@ovm-ts/tlm";
import type { Component } from "./component.ts";

/** Where a component keeps its {@link TreeNode}, out of the way of its own members. */
export const treeNode = Symbol("treeNode");

/** Works without importing the class, which itself needs most of those who ask. */
export function isComponentClass(type: object): boolean {
  return treeNode in type;
}

/** The name that `runTest` gives the test. */
export const TEST_NAME = "ovm_test_top";

/** What all components of one simulation share. */
export class Tree {
  readonly simulation: Simulation;
  /** Made with the first component. */
  root: Component | undefined = undefined;
  size = 0;
  /** Set when connections are resolved. No component may be made after that. */
  isElaborated = false;
  printsTopology = false;

  constructor(simulation: Simulation) {
    this.simulation = simulation;
  }
}

export const trees = new SimulationLocal("A component", (simulation) => new Tree(simulation));

export function joinPath(context: string, name: string): string {
  return context === "" || name === "" ? context + name : `${context}.${name}`;
}

/** By character code, so that the order is the same in every locale. */
export function inNameOrder<T extends { readonly name: string }>(things: Iterable<T>): T[] {
  return [...things].sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
}

const none: readonly never[] = Object.freeze([]);

/** A component's place in the tree, and how far it has come through the phases. */
export class TreeNode {
  readonly tree: Tree;
  readonly parent: Component | null;
  readonly fullName: string;
  readonly depth: number;
  /** How many phases, from the first on, have been begun for it. */
  phasesBegun = 0;
  isBuilt = false;
  /** Its process in the latest phase that takes time. */
  process: Process | undefined = undefined;

  // Made on demand, since most components are leaves.
  #children: Map<string, Component> | undefined = undefined;
  #sortedChildren: readonly Component[] | undefined = none;
  #connectors: Map<string, TlmNode> | undefined = undefined;

  constructor(tree: Tree, parent: Component | null, name: string) {
    this.tree = tree;
    this.parent = parent;
    this.fullName = joinPath(parent?.fullName ?? "", name);
    this.depth = parent === null ? 0 : parent[treeNode].depth + 1;
  }

  /** In name order. A later addition does not change a list that was handed out. */
  get children(): readonly Component[] {
    return (this.#sortedChildren ??= Object.freeze(inNameOrder(this.#children!.values())));
  }

  get numChildren(): number {
    return this.#children?.size ?? 0;
  }

  get connectors(): readonly TlmNode[] {
    return this.#connectors === undefined ? none : inNameOrder(this.#connectors.values());
  }

  child(name: string): Component | undefined {
    return this.#children?.get(name);
  }

  /** Components and connectors share one space of names. */
  named(name: string): Component | TlmNode | undefined {
    return this.child(name) ?? this.#connectors?.get(name);
  }

  addChild(child: Component): void {
    (this.#children ??= new Map()).set(child.name, child);
    this.#sortedChildren = undefined;
    this.tree.size++;
  }

  addConnector(connector: TlmNode): void {
    (this.#connectors ??= new Map()).set(connector.name, connector);
  }
}

/** `top` and its descendants, depth first, with siblings in name order. */
export function subtree(top: Component, order: "parentFirst" | "childrenFirst"): Component[] {
  const found: Component[] = [];
  const visit = (component: Component): void => {
    if (order === "parentFirst") found.push(component);
    for (const child of component[treeNode].children) visit(child);
    if (order === "childrenFirst") found.push(component);
  };
  visit(top);
  return found;
}

/** Whether its class has a `method` of its own. The root is a plain component, so it has none. */
export function overrides(component: Component, method: string): boolean {
  const key = method as keyof Component;
  return component[key] !== component[treeNode].tree.root![key];
}
