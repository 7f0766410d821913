import { define, runTest, Test } from "@ovm-ts/core";
import { all, delay, type Task } from "@ovm-ts/kernel";
import { rand, uint } from "@ovm-ts/random";
import { Driver, Sequence, SequenceItem, Sequencer, type ArbitrationMode } from "@ovm-ts/seq";
import type { Measure, Workload } from "../workload.ts";

const ITEMS = 1_000_000;

class Item extends SequenceItem {
  data = 0;

  static {
    define(this, { name: "sequences_benchmark_item", fields: { data: rand(uint(16)) } });
  }
}

class Items extends Sequence<Item> {
  count = 1;

  override *body(): Task {
    for (let done = 0; done < this.count; done++) yield* this.do(Item);
  }
}

/** Sends every item from a sub-sequence of its own. */
class SubSequences extends Items {
  override *body(): Task {
    for (let done = 0; done < this.count; done++) yield* this.do(Items);
  }
}

/** Takes the sequencer for every item, while all the others wait for their locks. */
class LockedItems extends Items {
  override *body(): Task {
    for (let done = 0; done < this.count; done++) {
      yield* this.lock();
      yield* this.do(Item);
      this.unlock();
    }
  }
}

class OneTickDriver extends Driver<Item> {
  override *run(): Task {
    for (;;) {
      yield* this.seqItemPort.getNextItem();
      yield* delay(1);
      this.seqItemPort.itemDone();
    }
  }
}

function itemsPerSecond(type: typeof Items, sequences: number, mode: ArbitrationMode): Measure {
  return (scale) => {
    const count = Math.ceil((ITEMS * scale) / sequences);
    let seconds = 0;
    class Contest extends Test {
      readonly sequencer = new Sequencer<Item>("sequencer", this);
      readonly driver = new OneTickDriver("driver", this);

      override connect(): void {
        this.driver.seqItemPort.connect(this.sequencer.seqItemExport);
        this.sequencer.setArbitration(mode);
      }

      override *run(): Task {
        const starts = Array.from({ length: sequences }, (_, index) => {
          const sequence = Object.assign(new type(`s${index}`), { count });
          return () => sequence.start(this.sequencer, { priority: 1 + (index % 10) });
        });
        this.raiseObjection();
        const start = performance.now();
        yield* all(...starts);
        seconds = (performance.now() - start) / 1000;
        this.dropObjection();
      }
    }
    const { passed, time } = runTest(Contest, { output: () => {} });
    if (!passed || time !== count * sequences) throw new Error("Not every item was driven.");
    return time / seconds;
  };
}

/** Against one sequence alone, so that the ratio shows what their number costs. */
function contest(label: string, type: typeof Items, mode: ArbitrationMode): Workload[] {
  return [100, 1000].map((sequences) => ({
    name: `sequences-${label}-${sequences}`,
    unit: "items per second",
    ours: itemsPerSecond(type, sequences, mode),
    baseline: itemsPerSecond(type, 1, mode),
  }));
}

export const workloads: Workload[] = [
  { name: "sequences-fifo-1", unit: "items per second", ours: itemsPerSecond(Items, 1, "FIFO") },
  ...contest("fifo", Items, "FIFO"),
  ...contest("weighted", Items, "WEIGHTED"),
  ...contest("strict-random", Items, "STRICT_RANDOM"),
  ...contest("locked", LockedItems, "FIFO"),
  {
    name: "sequences-nested",
    unit: "items per second",
    ours: itemsPerSecond(SubSequences, 1, "FIFO"),
  },
];
