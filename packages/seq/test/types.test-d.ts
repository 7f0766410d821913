import { Env } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { Driver, Sequence, SequenceItem, Sequencer, VirtualSequencer } from "@ovm-ts/seq";
import { expectTypeOf } from "vitest";

class Transfer extends SequenceItem {
  addr = 0;
  kind: "READ" | "WRITE" = "READ";
}
class ShortTransfer extends Transfer {
  isShort = true;
}
class Frame extends SequenceItem {
  payload = 0;
}
class Reply extends SequenceItem {
  isOk = true;
}

class Bus extends Sequencer.of(Transfer) {
  width = 8;
}
class Serial extends Sequencer.of(Frame, Reply) {}
class Top extends VirtualSequencer {
  bus!: Bus;
  serial!: Serial;
}

class Shorts extends Sequence<ShortTransfer> {}
class Frames extends Sequence<Frame, Reply> {}
class Anywhere extends Sequence {}

class Copy extends Sequence<Transfer> {
  repeats = 0;

  override *body(): Task {
    expectTypeOf(yield* this.do(Transfer, { kind: "READ" })).toEqualTypeOf<Transfer>();
    expectTypeOf(yield* this.do(ShortTransfer, (t) => t.addr.lt(4))).toEqualTypeOf<ShortTransfer>();
    expectTypeOf(yield* this.do(Copy, { repeats: 2 }, { priority: 5 })).toEqualTypeOf<Copy>();
    expectTypeOf(yield* this.getResponse()).toEqualTypeOf<Transfer>();
    yield* this.do(Shorts);
    yield* this.do(Anywhere);
    yield* this.do(OnBus);
    // @ts-expect-error: the wrong item
    yield* this.do(Frame);
    // @ts-expect-error: a sequence of the wrong item
    yield* this.do(Frames);
    // @ts-expect-error: the wrong item
    yield* this.send(new Frame());
    // @ts-expect-error: the wrong item
    yield* this.startItem(new Frame());
    // @ts-expect-error: a misspelt field
    yield* this.do(Transfer, { adr: 1 });
    // @ts-expect-error: a misspelt value
    yield* this.do(Transfer, (t) => t.kind.eq("REED"));
  }
}

class OnBus extends Sequence.on(Bus) {
  override *body(): Task {
    expectTypeOf(this.sequencer).toEqualTypeOf<Bus>();
    expectTypeOf(yield* this.do(Transfer)).toEqualTypeOf<Transfer>();
    // @ts-expect-error: the wrong item
    yield* this.do(Frame);
  }
}

class OnSerial extends Sequence.on(Serial) {
  override *body(): Task {
    expectTypeOf(yield* this.getResponse()).toEqualTypeOf<Reply>();
  }
}

class Both extends Sequence.on(Top) {
  override *body(): Task {
    const { bus, serial } = this.sequencer;
    expectTypeOf(
      yield* this.do(Frame, { payload: 1 }, { sequencer: serial }),
    ).toEqualTypeOf<Frame>();
    yield* this.do(Copy, (t) => t.repeats.lt(3), { sequencer: bus, priority: 3 });
    yield* this.send(this.create(Frame, { sequencer: serial }));
    yield* this.do(Both);
    // @ts-expect-error: it has no items of its own
    yield* this.do(Frame);
    // @ts-expect-error: it needs a sequencer
    yield* this.do(Copy);
    // @ts-expect-error: the wrong sequencer
    yield* this.do(Frame, {}, { sequencer: bus });
    // @ts-expect-error: the wrong sequencer
    yield* this.do(Copy, {}, { sequencer: serial });
  }
}

Bus.addSequences(Copy, Shorts, OnBus, Anywhere);
Top.addSequences(Both);
// @ts-expect-error: the wrong item
Bus.addSequences(Frames);
// @ts-expect-error: the wrong sequencer
Top.addSequences(OnSerial);

export class Wiring extends Env {
  readonly bus = Bus.create("bus", this);
  readonly plain: Sequencer<Transfer> = Sequencer.create("plain", this);
  readonly shorts = new Sequencer<ShortTransfer>("shorts", this);
  readonly serial = Serial.create("serial", this);
  readonly driver = new Driver<Transfer>("driver", this);

  override build(): void {
    class Own extends Sequencer<Transfer> {
      width = 8;
    }
    expectTypeOf(Own.create("own", this)).toEqualTypeOf<Own>();
    expectTypeOf(Sequencer.create<Frame>("frames", this)).toEqualTypeOf<Sequencer<Frame>>();
  }

  override connect(): void {
    this.driver.seqItemPort.connect(this.bus.seqItemExport);
    this.driver.rspPort.connect(this.bus.rspExport);
    // @ts-expect-error: the wrong item
    this.driver.seqItemPort.connect(this.serial.seqItemExport);
    this.setConfig(Bus, "bus", "defaultSequence", Copy);
  }

  override *run(): Task {
    expectTypeOf(yield* this.driver.seqItemPort.tryNextItem()).toEqualTypeOf<
      Transfer | undefined
    >();
    yield* new Copy().start(this.bus);
    yield* new Shorts().start(this.plain);
    yield* new Anywhere().start(this.serial);
    this.bus.startSequence(new OnBus());
    // @ts-expect-error: the wrong item
    yield* new Copy().start(this.serial);
    // @ts-expect-error: not every transfer is short
    yield* new Copy().start(this.shorts);
    // @ts-expect-error: it needs a Bus
    yield* new OnBus().start(this.plain);
    // @ts-expect-error: the wrong item
    this.serial.startSequence(new Copy());
    // @ts-expect-error: the wrong item
    yield* this.bus.executeItem(new Frame());
  }
}
