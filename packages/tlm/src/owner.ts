import { OvmError } from "@ovm-ts/kernel";

/** A connector, FIFO or channel, as its owner sees it. */
export interface TlmNode {
  readonly name: string;
  readonly fullName: string;
  /** OVM's name for it, such as `ovm_blocking_put_port`. */
  readonly typeName: string;
  /** The connectors of a FIFO or channel. */
  readonly nodes: readonly TlmNode[];
  /** Ends elaboration: checks the number of connections, and refuses any more. */
  resolve(): void;
}

export type ProblemSeverity = "WARNING" | "ERROR" | "FATAL";

/** Whatever a connector belongs to. A component is one, and so is `{ fullName: "producer" }`. */
export interface TlmOwner {
  readonly fullName: string;
  readonly parent?: TlmOwner | null | undefined;
  /** Called for each node as it is made. */
  adoptTlmNode?(node: TlmNode): void;
  /** Without this, every problem is thrown as a {@link ConnectionError}. */
  reportTlmProblem?(severity: ProblemSeverity, id: string, text: string, node: TlmNode): void;
  /** Whether to warn when `node` connects to something other than its proper neighbour. */
  checksConnectionRelationships?(node: TlmNode): boolean;
}

/** A connection is illegal, missing or late, and no component is there to report it. */
export class ConnectionError extends OvmError {
  override name = "ConnectionError";
}

export function childName(owner: TlmOwner | undefined, name: string): string {
  return owner?.fullName ? `${owner.fullName}.${name}` : name;
}

export function reportProblem(
  owner: TlmOwner | undefined,
  severity: ProblemSeverity,
  id: string,
  text: string,
  node: TlmNode,
): void {
  if (owner?.reportTlmProblem === undefined) throw new ConnectionError(text);
  owner.reportTlmProblem(severity, id, text, node);
}
