import { canonicalName, OvmError, SimulationLocal } from "@ovm-ts/kernel";
import { parseInteger } from "../config/text.ts";

/** The `+NAME` and `+NAME=VALUE` arguments of a run. Of two with one name, the first counts. */
export class Plusargs {
  /** As they were given. */
  readonly all: readonly string[];
  readonly #values = new Map<string, string>();

  /** @internal */
  constructor(all: readonly string[]) {
    this.all = all;
    for (const argument of all) {
      const [, name, value = ""] = /^\+([^=]+)(?:=(.*))?$/s.exec(argument) ?? [];
      if (name === undefined) {
        throw new OvmError(`"${argument}" is no plusarg. Write +NAME or +NAME=VALUE.`);
      }
      if (!this.has(name)) this.#values.set(canonicalName(name), value);
    }
  }

  has(name: string): boolean {
    return this.#values.has(canonicalName(name));
  }

  /** The text after the `=`, or undefined if the plusarg is not given. */
  string(name: string): string | undefined {
    return this.#values.get(canonicalName(name));
  }

  /** Reads `12`, `0x1f` or `'h1f`. Anything else throws, so that a typing error cannot pass. */
  int(name: string): number | undefined {
    const text = this.string(name);
    if (text === undefined) return undefined;
    const value = parseInteger(text);
    if (typeof value === "number") return value;
    throw new OvmError(`+${name} must be a whole number below 2^53, but it is "${text}".`);
  }
}

export const simulationPlusargs = new SimulationLocal("plusargs()", () => new Plusargs([]));

/** The plusargs of the running test. */
export function plusargs(): Plusargs {
  return simulationPlusargs.get();
}
