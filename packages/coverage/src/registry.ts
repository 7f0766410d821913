import { SimulationLocal, type Simulation } from "@ovm-ts/kernel";
import type { GroupRecord } from "./database/format.ts";
import { CovergroupError } from "./errors.ts";
import { getOrAdd } from "./database/canonical.ts";

export interface Recordable {
  readonly name: string;
  readonly typeName: string;
  record(): GroupRecord;
}

/** The covergroup instances of one simulation, or those of one type that were made outside any. */
export class Registry {
  readonly #types = new Map<string, Map<string, Recordable>>();
  readonly #seen = new WeakSet<object>();

  /** True the first time it is asked about `subject`, for what is to be said only once. */
  isFirstSight(subject: object): boolean {
    return !this.#seen.has(subject) && Boolean(this.#seen.add(subject));
  }

  /** The type's own name, with a number after it if that is taken. */
  freeName(typeName: string): string {
    const taken = this.#instancesOf(typeName);
    let name = taken.size === 0 ? typeName : `${typeName}_${taken.size}`;
    while (taken.has(name)) name += "_";
    return name;
  }

  add(instance: Recordable): void {
    const { name, typeName } = instance;
    if (this.#instancesOf(typeName).has(name)) {
      throw new CovergroupError(
        `Covergroup "${typeName}" already has an instance named "${name}". ` +
          `Give each its own name, such as the fullName of the component that owns it.`,
      );
    }
    this.#instancesOf(typeName).set(name, instance);
  }

  records(typeName?: string): GroupRecord[] {
    const types = typeName === undefined ? this.#types.values() : [this.#instancesOf(typeName)];
    return [...types].flatMap((instances) => Array.from(instances.values(), (it) => it.record()));
  }

  #instancesOf(typeName: string): Map<string, Recordable> {
    return getOrAdd(this.#types, typeName, () => new Map());
  }
}

const registries = new SimulationLocal("Coverage", () => new Registry());

export function registryOf(simulation: Simulation): Registry {
  return registries.get(simulation);
}
