import { define } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { rand, uint } from "@ovm-ts/random";
import { XbusMasterSequence } from "../master/sequence.ts";
import { XbusMasterSequencer } from "../master/sequencer.ts";
import { MAX_TRANSMIT_DELAY } from "../transfer.ts";
import { ReadByteSeq, WriteByteSeq, type SingleTransferSeq } from "./single-transfers.ts";

/** `count` transfers of one byte each, upward from `startAddress`. */
export abstract class IncrByteSeq extends XbusMasterSequence {
  count = 0;
  startAddress = 0;
  incrTransmitDel = 0;

  protected abstract readonly step: new () => SingleTransferSeq;

  static {
    define(this, {
      name: "incr_byte_seq",
      fields: {
        count: rand(uint(32)),
        startAddress: rand(uint(16)),
        incrTransmitDel: rand(uint(32)),
      },
      constraints: {
        fewTransfers: (s) => s.count.lt(20),
        shortDelay: (s) => s.incrTransmitDel.le(MAX_TRANSMIT_DELAY),
      },
    });
  }

  override *body(): Task {
    for (let i = 0; i < this.count; i++) {
      const startAddr = (this.startAddress + i) & 0xffff;
      yield* this.do(this.step, { startAddr, transmitDel: this.incrTransmitDel });
    }
  }
}

export class IncrReadByteSeq extends IncrByteSeq {
  protected override readonly step = ReadByteSeq;

  static {
    define(this, { name: "incr_read_byte_seq" });
  }
}

export class IncrWriteByteSeq extends IncrByteSeq {
  protected override readonly step = WriteByteSeq;

  static {
    define(this, { name: "incr_write_byte_seq" });
  }
}

/** Reads, writes and reads again, each time over a new random stretch. */
export class IncrReadWriteReadSeq extends XbusMasterSequence {
  static {
    define(this, { name: "incr_read_write_read_seq" });
  }

  override *body(): Task {
    yield* this.do(IncrReadByteSeq);
    yield* this.do(IncrWriteByteSeq);
    yield* this.do(IncrReadByteSeq);
  }
}

XbusMasterSequencer.addSequences(IncrReadByteSeq, IncrWriteByteSeq, IncrReadWriteReadSeq);
