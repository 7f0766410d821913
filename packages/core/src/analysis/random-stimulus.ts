import { OvmError, tracked, type Task } from "@ovm-ts/kernel";
import { BlockingPutPort } from "@ovm-ts/tlm";
import { Component } from "../components/component.ts";
import type { OvmObject } from "../objects/object.ts";

/** Puts random items on a port: the simplest stimulus, with no sequencer. */
export class RandomStimulus<T extends OvmObject> extends Component {
  readonly blockingPutPort: BlockingPutPort<T> = new BlockingPutPort<T>("blocking_put_port", this);
  #stops = 0;

  /** Randomizes `template` and puts a clone of it, `maxCount` times; 0 is until it is stopped. */
  generateStimulus(template: T, maxCount = 0): Task {
    if (!Number.isSafeInteger(maxCount) || maxCount < 0) {
      throw new OvmError(
        `${this.fullName} cannot generate ${maxCount} items. Give a whole number, or 0 for no end.`,
      );
    }
    const task = this.#generate(template, maxCount || Infinity, this.#stops);
    return tracked("RandomStimulus.generateStimulus()", task);
  }

  /** Ends every generation under way, once the `put` that it is waiting for has returned. */
  stopStimulusGeneration(): void {
    this.#stops++;
  }

  *#generate(template: T, count: number, stopsAtStart: number): Task {
    for (let sent = 0; sent < count && this.#stops === stopsAtStart; sent++) {
      template.randomize();
      yield* this.blockingPutPort.put(template.clone());
    }
  }
}
