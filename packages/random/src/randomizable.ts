import { currentRandom, OvmError, RandomStream, tryCurrentSimulation } from "@ovm-ts/kernel";
import type { Inline } from "./constraint-types.ts";

type FieldName<T> = keyof T & string;

/** The base of classes that can be randomized. Declare their fields with `defineRandom`. */
export class Randomizable {
  #random = tryCurrentSimulation() === undefined ? undefined : currentRandom().fork();

  /** This object's own stream: by default, forked from that of the process that made it. */
  get random(): RandomStream {
    if (this.#random !== undefined) return this.#random;
    if (tryCurrentSimulation() !== undefined) return (this.#random = currentRandom().fork());
    throw new OvmError(
      `This ${this.constructor.name} has no random stream, because no simulation is running. ` +
        `Call seed(n) on it first.`,
    );
  }

  set random(stream: RandomStream) {
    this.#random = stream;
  }

  /** Gives this object a new stream that depends only on `seed`. */
  seed(seed: number): this {
    this.#random = new RandomStream(seed);
    return this;
  }

  randomize<T extends Randomizable>(this: T, inline?: NoInfer<Inline<T>>): void;
  randomize<T extends Randomizable>(
    this: T,
    only: readonly NoInfer<FieldName<T>>[],
    inline?: NoInfer<Inline<T>>,
  ): void;
  randomize(): void {
    throw new OvmError("The solver is still being written.");
  }

  tryRandomize<T extends Randomizable>(this: T, inline?: NoInfer<Inline<T>>): boolean;
  tryRandomize<T extends Randomizable>(
    this: T,
    only: readonly NoInfer<FieldName<T>>[],
    inline?: NoInfer<Inline<T>>,
  ): boolean;
  tryRandomize(): boolean {
    throw new OvmError("The solver is still being written.");
  }

  // Coming with the solver: checkConstraints(inline?), randMode(field, on?), constraintMode(name, on?).

  /** Runs before anything is read, on this object and then its random members. It cannot wait. */
  preRandomize(): void {}

  /** Runs after the new values are assigned, and only on success. It cannot wait. */
  postRandomize(): void {}
}
