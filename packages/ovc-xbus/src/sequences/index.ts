// Importing this module is what puts these sequences in the sequencers' libraries.
import { XbusMasterSequencer } from "../master/sequencer.ts";
import { SimpleResponseSeq, XbusSlaveSequencer } from "../slave/sequencer.ts";
import { IncrReadByteSeq, IncrReadWriteReadSeq, IncrWriteByteSeq } from "./incrementing.ts";
import { R8W8R4W4Seq } from "./r8-w8-r4-w4.ts";
import { LoopReadModifyWriteSeq, ReadModifyWriteSeq } from "./read-modify-write.ts";
import {
  ReadByteSeq,
  ReadDoubleWordSeq,
  ReadHalfWordSeq,
  ReadWordSeq,
} from "./single-transfers.ts";
import {
  WriteByteSeq,
  WriteDoubleWordSeq,
  WriteHalfWordSeq,
  WriteWordSeq,
} from "./single-transfers.ts";
import { SlaveMemorySeq } from "./slave-memory.ts";

XbusMasterSequencer.addSequences(
  ReadByteSeq,
  ReadHalfWordSeq,
  ReadWordSeq,
  ReadDoubleWordSeq,
  WriteByteSeq,
  WriteHalfWordSeq,
  WriteWordSeq,
  WriteDoubleWordSeq,
  IncrReadByteSeq,
  IncrWriteByteSeq,
  IncrReadWriteReadSeq,
  R8W8R4W4Seq,
  ReadModifyWriteSeq,
  LoopReadModifyWriteSeq,
);
XbusSlaveSequencer.addSequences(SlaveMemorySeq);

export {
  IncrReadByteSeq,
  IncrReadWriteReadSeq,
  IncrWriteByteSeq,
  LoopReadModifyWriteSeq,
  R8W8R4W4Seq,
  ReadByteSeq,
  ReadDoubleWordSeq,
  ReadHalfWordSeq,
  ReadModifyWriteSeq,
  ReadWordSeq,
  SimpleResponseSeq,
  SlaveMemorySeq,
  WriteByteSeq,
  WriteDoubleWordSeq,
  WriteHalfWordSeq,
  WriteWordSeq,
};
