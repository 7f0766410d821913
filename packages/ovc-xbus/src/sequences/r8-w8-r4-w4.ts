import { define } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { XbusMasterSequence } from "../master/sequence.ts";
import { XbusMasterSequencer } from "../master/sequencer.ts";
import {
  ReadDoubleWordSeq,
  ReadWordSeq,
  WriteDoubleWordSeq,
  WriteWordSeq,
} from "./single-transfers.ts";

/** Reads and writes 8 bytes, then the next 4. */
export class R8W8R4W4Seq extends XbusMasterSequence {
  static {
    define(this, { name: "r8_w8_r4_w4_seq" });
  }

  override *body(): Task {
    yield* this.do(ReadDoubleWordSeq, { startAddr: 0x4000, transmitDel: 2 });
    yield* this.do(WriteDoubleWordSeq, { startAddr: 0x4000, transmitDel: 4 });
    yield* this.do(ReadWordSeq, { startAddr: 0x4008, transmitDel: 6 });
    yield* this.do(WriteWordSeq, { startAddr: 0x4008, transmitDel: 8 });
  }
}

XbusMasterSequencer.addSequences(R8W8R4W4Seq);
