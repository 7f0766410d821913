// The two interfaces. Neither knows of the other.
import { define } from "@ovm-ts/core";
import type { ReadonlySignal, Signal, Task } from "@ovm-ts/kernel";
import { bool, rand, uint } from "@ovm-ts/random";
import { Driver, SequenceItem } from "@ovm-ts/seq";

export type Pins = Record<"clk" | "rdata" | "irq", ReadonlySignal> &
  Record<"select" | "write" | "addr" | "wdata" | "valid" | "sample", Signal>;

export class Access extends SequenceItem {
  isWrite = false;
  addr = 0;
  /** After a read, what was read. */
  data = 0;

  static {
    define(this, { fields: { isWrite: rand(bool()), addr: rand(uint(2)), data: rand(uint(16)) } });
  }
}

export class BusDriver extends Driver<Access> {
  override *run(): Task {
    const pins = this.requireConfig<Pins>("pins");
    for (;;) {
      const access = yield* this.seqItemPort.getNextItem();
      pins.select.set(1);
      pins.write.set(access.isWrite ? 1 : 0);
      pins.addr.set(access.addr);
      pins.wdata.set(access.data);
      yield* pins.clk.posedge;
      pins.select.set(0);
      yield* pins.clk.posedge;
      if (!access.isWrite) access.data = pins.rdata.value;
      this.seqItemPort.itemDone();
    }
  }
}

export class Sample extends SequenceItem {
  value = 0;

  static {
    define(this, { fields: { value: rand(uint(8)) } });
  }
}

export class StreamDriver extends Driver<Sample> {
  override *run(): Task {
    const pins = this.requireConfig<Pins>("pins");
    for (;;) {
      const { value } = yield* this.seqItemPort.getNextItem();
      pins.valid.set(1);
      pins.sample.set(value);
      yield* pins.clk.posedge;
      pins.valid.set(0);
      this.seqItemPort.itemDone();
    }
  }
}
