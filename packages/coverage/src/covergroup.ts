import { tryCurrentSimulation, type Simulation } from "@ovm-ts/kernel";
import { firstOf, typeFigures } from "./figures/figures.ts";
import type { Hole, TypeFigures } from "./figures/types.ts";
import { DEFAULT_HOLE_LIMIT, Instance } from "./instance.ts";
import type { CovergroupInstance, InstanceOptions } from "./instance.ts";
import { CompiledGroup, type CovergroupBuilder } from "./model/group.ts";
import type { CovergroupOptions } from "./model/options.ts";
import { Registry, registryOf } from "./registry.ts";
import { databaseOf } from "./snapshot.ts";

/**
 * A covergroup type. Its figures are those of the running simulation's instances or, when none is
 * running, of the instances that were made outside any.
 */
export interface Covergroup<T = void> {
  readonly name: string;
  /** Runs merge by this name, which must be unique within the type. Default: the type's name. */
  create(name?: string, options?: InstanceOptions): CovergroupInstance<T>;
  /** Type coverage from 0 to 100, of the whole or of one item. */
  coverage(item?: string): number;
  /** The first `limit` bins that keep it below 100. Default 1,000. */
  holes(limit?: number): Hole[];
  figures(simulation?: Simulation): TypeFigures;
}

type Body<T> = (g: CovergroupBuilder<T>) => void;

/**
 * Declares a covergroup that samples a `T`. `body` runs once, now, and a mistake in it throws here.
 * Covergroups with the same name are one type, so a function that calls this gives it parameters.
 */
export function covergroup<T = void>(
  name: string,
  body: Body<T>,
  options?: CovergroupOptions,
): Covergroup<T>;
export function covergroup<T = void>(
  name: string,
  options: CovergroupOptions,
  body: Body<T>,
): Covergroup<T>;
export function covergroup<T>(
  name: string,
  second: Body<T> | CovergroupOptions,
  third?: Body<T> | CovergroupOptions,
): Covergroup<T> {
  const [body, options = {}] = typeof second === "function" ? [second, third] : [third, second];
  const group = new CompiledGroup(name, options as CovergroupOptions);
  if (typeof body !== "function") {
    throw group.declaration.error("give a function that declares its points: (g) => { ... }");
  }
  group.declare(body);
  return new CovergroupType(group);
}

class CovergroupType<T> implements Covergroup<T> {
  readonly name: string;
  readonly #group: CompiledGroup;
  readonly #outsideSimulations = new Registry();

  constructor(group: CompiledGroup) {
    this.name = group.name;
    this.#group = group;
  }

  create(name?: string, options: InstanceOptions = {}): CovergroupInstance<T> {
    const { simulation = tryCurrentSimulation() } = options;
    const registry = this.#registry(simulation);
    const instanceName = name ?? registry.freeName(this.name);
    const instance = new Instance<T>(this.#group, instanceName, { ...options, simulation });
    registry.add(instance);
    // A type is usually declared as its module loads, when there is no log to warn in yet.
    const { declaration, location } = this.#group;
    if (declaration.warnings.length > 0 && registry.isFirstSight(this)) {
      for (const text of declaration.warnings)
        instance.reporter.warning("BIN_RANGE", text, location);
    }
    return instance;
  }

  coverage(item?: string): number {
    const figures = this.figures();
    return item === undefined ? figures.coverage : figures.itemCoverage(item);
  }

  holes(limit = DEFAULT_HOLE_LIMIT): Hole[] {
    return firstOf(this.figures().holes, limit);
  }

  figures(simulation = tryCurrentSimulation()): TypeFigures {
    const { groups } = databaseOf(this.#registry(simulation).records(this.name));
    return typeFigures(
      groups.length > 0 ? groups : [{ model: this.#group.model(), instances: [] }],
    );
  }

  #registry(simulation: Simulation | undefined): Registry {
    return simulation === undefined ? this.#outsideSimulations : registryOf(simulation);
  }
}
