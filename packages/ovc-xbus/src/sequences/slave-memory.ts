import { define } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import type { Constraint, Vars } from "@ovm-ts/random";
import { XbusSlaveSequence, XbusSlaveSequencer } from "../slave/sequencer.ts";
import { NO_ERROR, XbusTransfer } from "../transfer.ts";

/** Answers as a memory would. A byte that was never written is random, and then stays as it is. */
export class SlaveMemorySeq extends XbusSlaveSequence {
  protected readonly memory = new Map<number, number>();

  static {
    define(this, { name: "slave_memory_seq" });
  }

  /** The wait states and the error of each answer: two cycles for each byte, and none. */
  protected timing(t: Vars<XbusTransfer>): Constraint {
    return [t.waitState.every((waits) => waits.eq(2)), t.errorPos.eq(NO_ERROR)];
  }

  protected override *answer({ addr, readWrite, size }: XbusTransfer): Task {
    const item = this.create(XbusTransfer);
    yield* this.startItem(item);
    item.randomize((t) => [
      t.addr.eq(addr),
      t.readWrite.eq(readWrite),
      t.size.eq(size),
      this.timing(t),
    ]);
    if (readWrite === "READ") this.load(item);
    yield* this.finishItem(item);
    this.store(item);
  }

  /** Puts the bytes that it knows in the place of the item's random ones. */
  protected load(item: XbusTransfer): void {
    item.data = item.data.map((random, i) => this.memory.get(item.addressOf(i)) ?? random);
  }

  /** Keeps every byte that completed. For a read, that is what makes a random byte stay. */
  protected store(item: XbusTransfer): void {
    for (let i = 0; i < item.completedBytes; i++) this.memory.set(item.addressOf(i), item.data[i]!);
  }
}

XbusSlaveSequencer.addSequences(SlaveMemorySeq);
