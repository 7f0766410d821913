import {
  Connector,
  type ImpOptions,
  type InterfaceSpec,
  type PortOptions,
  type Role,
} from "./connector.ts";
import type { TlmNode, TlmOwner } from "./owner.ts";

interface Endpoint<R extends Role> extends TlmNode {
  readonly role: R;
  readonly owner: TlmOwner | undefined;
  /** How many distinct imps it reaches. */
  readonly size: number;
  /** Whether any port leads to it. */
  readonly isReached: boolean;
}

interface Forwarder<I, R extends Role, Accepted extends Role> extends Endpoint<R> {
  /** Sends this connector's calls on to `provider`, which needs at least the same methods. */
  connect(provider: I & Endpoint<Accepted>): void;
  /** One of the imps it reaches, in the order of their full names. */
  getIf(index?: number): I;
  /** Chooses the imp that calls go to. At first that is imp 0. */
  setIf(index: number): void;
}

/** Requires the methods `I` from somewhere else. */
export type Port<I> = I & Forwarder<I, "port", Role>;

/** Offers the methods `I` on behalf of something inside its owner. */
export type Export<I> = I & Forwarder<I, "export", "export" | "imp">;

/** Offers the methods `I` by calling an implementation. */
export type Imp<I> = I & Endpoint<"imp">;

export type PortArguments = [name: string, owner?: TlmOwner, options?: PortOptions];

/** The implementation is the owner, unless another is given. */
export type ImpArguments<I> =
  | [name: string, owner: TlmOwner & Omit<I, "side">]
  | [
      name: string,
      owner: TlmOwner | undefined,
      implementation: Omit<I, "side">,
      options?: ImpOptions,
    ];

/**
 * Makes the port, export and imp classes of an interface of your own. Give them their types with
 * {@link Port}, {@link Export} and {@link Imp}:
 * `defineInterface<{ Port: new <T>(...args: PortArguments) => Port<Mine<T>> }>(spec)`.
 */
export function defineInterface<
  Classes extends Partial<Record<"Port" | "Export" | "Imp", unknown>>,
>(spec: InterfaceSpec): Classes {
  const forwarder = (role: Role): unknown =>
    class extends Connector {
      constructor(...[name, owner, options]: PortArguments) {
        super(spec, role, name, owner, options);
      }
    };
  class Imp extends Connector {
    constructor(
      name: string,
      owner?: TlmOwner,
      implementation: object | undefined = owner,
      options?: ImpOptions,
    ) {
      super(spec, "imp", name, owner, options, implementation);
    }
  }
  return { Port: forwarder("port"), Export: forwarder("export"), Imp } as Classes;
}
