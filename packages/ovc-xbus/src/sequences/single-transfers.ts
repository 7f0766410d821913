import { define } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { rand, uint, type FixedValues } from "@ovm-ts/random";
import { XbusMasterSequence } from "../master/sequence.ts";
import { XbusMasterSequencer } from "../master/sequencer.ts";
import { MAX_TRANSMIT_DELAY, NO_ERROR, type XbusTransfer } from "../transfer.ts";

type Shape = FixedValues<XbusTransfer>;

const read = (size: number): Shape => ({ readWrite: "READ", size });
const write = (...data: number[]): Shape => ({ readWrite: "WRITE", size: data.length, data });
const byte = rand(uint(8));

/** One read or write at `startAddr`. */
export abstract class SingleTransferSeq extends XbusMasterSequence {
  startAddr = 0;
  transmitDel = 0;
  /** The outcome, once the sequence has run. */
  rsp!: XbusTransfer;

  static {
    define(this, {
      name: "single_transfer_seq",
      fields: { startAddr: rand(uint(16)), transmitDel: rand(uint(32)) },
      constraints: { shortDelay: (s) => s.transmitDel.le(MAX_TRANSMIT_DELAY) },
    });
  }

  override *body(): Task {
    const { startAddr: addr, transmitDel: transmitDelay } = this;
    this.rsp = yield* this.transfer({ ...this.shape(), addr, transmitDelay, errorPos: NO_ERROR });
  }

  /** The direction and the size, and the data of a write. */
  protected abstract shape(): Shape;
}

export class ReadByteSeq extends SingleTransferSeq {
  static {
    define(this, { name: "read_byte_seq" });
  }

  protected override shape(): Shape {
    return read(1);
  }
}

export class ReadHalfWordSeq extends SingleTransferSeq {
  static {
    define(this, { name: "read_half_word_seq" });
  }

  protected override shape(): Shape {
    return read(2);
  }
}

export class ReadWordSeq extends SingleTransferSeq {
  static {
    define(this, { name: "read_word_seq" });
  }

  protected override shape(): Shape {
    return read(4);
  }
}

export class ReadDoubleWordSeq extends SingleTransferSeq {
  static {
    define(this, { name: "read_double_word_seq" });
  }

  protected override shape(): Shape {
    return read(8);
  }
}

export class WriteByteSeq extends SingleTransferSeq {
  data0 = 0;

  static {
    define(this, { name: "write_byte_seq", fields: { data0: byte } });
  }

  protected override shape(): Shape {
    return write(this.data0);
  }
}

export class WriteHalfWordSeq extends SingleTransferSeq {
  data0 = 0;
  data1 = 0;

  static {
    define(this, { name: "write_half_word_seq", fields: { data0: byte, data1: byte } });
  }

  protected override shape(): Shape {
    return write(this.data0, this.data1);
  }
}

export class WriteWordSeq extends SingleTransferSeq {
  data0 = 0;
  data1 = 0;
  data2 = 0;
  data3 = 0;

  static {
    define(this, {
      name: "write_word_seq",
      fields: { data0: byte, data1: byte, data2: byte, data3: byte },
    });
  }

  protected override shape(): Shape {
    return write(this.data0, this.data1, this.data2, this.data3);
  }
}

export class WriteDoubleWordSeq extends SingleTransferSeq {
  data0 = 0;
  data1 = 0;
  data2 = 0;
  data3 = 0;
  data4 = 0;
  data5 = 0;
  data6 = 0;
  data7 = 0;

  static {
    define(this, {
      name: "write_double_word_seq",
      fields: {
        data0: byte,
        data1: byte,
        data2: byte,
        data3: byte,
        data4: byte,
        data5: byte,
        data6: byte,
        data7: byte,
      },
    });
  }

  protected override shape(): Shape {
    const { data0, data1, data2, data3, data4, data5, data6, data7 } = this;
    return write(data0, data1, data2, data3, data4, data5, data6, data7);
  }
}

XbusMasterSequencer.addSequences(ReadByteSeq, ReadHalfWordSeq, ReadWordSeq, ReadDoubleWordSeq);
XbusMasterSequencer.addSequences(WriteByteSeq, WriteHalfWordSeq, WriteWordSeq, WriteDoubleWordSeq);
