import { childName, reportProblem } from "./owner.ts";
import type { ProblemSeverity, TlmNode, TlmOwner } from "./owner.ts";

/** The base of FIFOs and channels: one node to its owner, and the owner of its own connectors. */
export abstract class TlmContainer implements TlmNode, TlmOwner {
  readonly name: string;
  readonly parent: TlmOwner | undefined;
  readonly #nodes: TlmNode[] = [];

  abstract get typeName(): string;

  constructor(name: string, parent?: TlmOwner) {
    this.name = name;
    this.parent = parent;
    parent?.adoptTlmNode?.(this);
  }

  get fullName(): string {
    return childName(this.parent, this.name);
  }

  get nodes(): readonly TlmNode[] {
    return this.#nodes;
  }

  adoptTlmNode(node: TlmNode): void {
    this.#nodes.push(node);
  }

  reportTlmProblem(severity: ProblemSeverity, id: string, text: string, node: TlmNode): void {
    reportProblem(this.parent, severity, id, text, node);
  }

  resolve(): void {
    for (const node of this.#nodes) node.resolve();
  }
}
