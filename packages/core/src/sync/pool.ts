import { SimulationLocal, type Simulation } from "@ovm-ts/kernel";
import { Barrier } from "./barrier.ts";
import { OvmEvent } from "./event.ts";

/** Things that are shared by name, and made when first asked for. It iterates in name order. */
export class Pool<T> implements Iterable<[name: string, item: T]> {
  readonly #items = new Map<string, T>();
  readonly #create: (name: string) => T;

  constructor(create: (name: string) => T) {
    this.#create = create;
  }

  get num(): number {
    return this.#items.size;
  }

  get(name: string): T {
    let item = this.#items.get(name);
    if (item === undefined) this.#items.set(name, (item = this.#create(name)));
    return item;
  }

  exists(name: string): boolean {
    return this.#items.has(name);
  }

  /** Gives whether there was such an item. Whoever holds it can go on using it. */
  delete(name: string): boolean {
    return this.#items.delete(name);
  }

  [Symbol.iterator](): Iterator<[name: string, item: T]> {
    return [...this.#items].sort(([a], [b]) => (a < b ? -1 : 1)).values();
  }
}

export class EventPool extends Pool<OvmEvent<unknown>> {
  constructor() {
    super((name) => new OvmEvent(name));
  }

  /** Each simulation has its own. */
  static getGlobalPool(simulation?: Simulation): EventPool {
    return globalEvents.get(simulation);
  }

  /** `T` is the type of the event's data, on which its users must agree. */
  override get<T = void>(name: string): OvmEvent<T> {
    return super.get(name) as OvmEvent<T>;
  }
}

export class BarrierPool extends Pool<Barrier> {
  constructor() {
    super((name) => new Barrier(name));
  }

  /** Each simulation has its own. */
  static getGlobalPool(simulation?: Simulation): BarrierPool {
    return globalBarriers.get(simulation);
  }
}

const globalEvents = new SimulationLocal("The global event pool", () => new EventPool());
const globalBarriers = new SimulationLocal("The global barrier pool", () => new BarrierPool());
