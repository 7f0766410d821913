import { define, OvmObject, RandomStimulus, runTest, Test } from "@ovm-ts/core";
import { delay, fork, type Task } from "@ovm-ts/kernel";
import { rand, uint } from "@ovm-ts/random";
import { BlockingPutImp } from "@ovm-ts/tlm";
import { describe, expect, it } from "vitest";

class Word extends OvmObject {
  value = 0;
  least = 100;

  static {
    define(this, {
      fields: { value: rand(uint(16)), least: uint(32) },
      constraints: { large: (t) => t.value.ge(t.least) },
    });
  }
}

/** Runs `script` against a consumer that takes 10 for each item. */
function stimulate(script: (stimulus: RandomStimulus<Word>) => Task) {
  const received: Word[] = [];
  class Consuming extends Test {
    readonly stimulus = new RandomStimulus<Word>("stimulus", this);
    readonly putExport: BlockingPutImp<Word> = new BlockingPutImp<Word>("put_export", this);

    override connect(): void {
      this.stimulus.blockingPutPort.connect(this.putExport);
    }

    *put(word: Word): Task {
      received.push(word);
      yield* delay(10);
    }

    override *run(): Task {
      this.raiseObjection();
      yield* script(this.stimulus);
      this.dropObjection();
    }
  }
  const { passed, time } = runTest(Consuming, { output: () => {}, timeout: 1000 });
  return { passed, time, received };
}

describe("RandomStimulus", () => {
  it("puts so many clones of the template, each randomized anew (TLM-9)", () => {
    let template!: Word;
    const { passed, time, received } = stimulate((stimulus) =>
      stimulus.generateStimulus((template = new Word()), 5),
    );
    expect([passed, time]).toEqual([true, 50]);
    expect(new Set(received.map((word) => word.value)).size).toBe(5);
    expect(received.every((word) => word.value >= 100 && word !== template)).toBe(true);
    expect(received.at(-1)!.value).toBe(template.value);
  });

  it("goes on until it is stopped when given no count, and can start again (TLM-9)", () => {
    const { passed, time, received } = stimulate(function* (stimulus) {
      const endless = fork(stimulus.generateStimulus(new Word()));
      yield* delay(75);
      stimulus.stopStimulusGeneration();
      yield* endless.join();
      yield* stimulus.generateStimulus(new Word(), 1);
    });
    expect([passed, time, received.length]).toEqual([true, 90, 9]);
  });

  it("fails the test, and puts nothing, when the template cannot be randomized (TLM-9)", () => {
    const { passed, received } = stimulate((stimulus) =>
      stimulus.generateStimulus(Object.assign(new Word(), { least: 1 << 20 }), 1),
    );
    expect([passed, received]).toEqual([false, []]);
  });
});
