import { define } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { rand, soft, uint } from "@ovm-ts/random";
import { XbusMasterSequence } from "../master/sequence.ts";
import { XbusMasterSequencer } from "../master/sequencer.ts";
import { hex } from "../transfer.ts";
import { ReadByteSeq, WriteByteSeq } from "./single-transfers.ts";

const DEFAULT_ADDRESS = 0x0012;

/** Adds 1 to the byte at `addrCheck`, and checks that it reads back so. */
export class ReadModifyWriteSeq extends XbusMasterSequence {
  addrCheck = DEFAULT_ADDRESS;

  static {
    define(this, {
      name: "read_modify_write_seq",
      fields: { addrCheck: rand(uint(16)) },
      constraints: { usualAddress: (s) => soft(s.addrCheck.eq(DEFAULT_ADDRESS)) },
    });
  }

  override *body(): Task {
    const startAddr = this.addrCheck;
    const before = yield* this.do(ReadByteSeq, { startAddr, transmitDel: 0 });
    const expected = (before.rsp.data[0]! + 1) & 0xff;
    const write = yield* this.do(WriteByteSeq, { startAddr, data0: expected });
    const after = yield* this.do(ReadByteSeq, { startAddr });

    // After an error or a reset, the byte may rightly hold anything.
    if ([before, write, after].some(({ rsp }) => rsp.status !== "OK")) return;
    if (after.rsp.data[0] === expected) return;
    this.reportError(
      "ERR_RMW",
      `It wrote ${hex(expected, 2)}, and then saw ${after.rsp.describe()}.`,
    );
  }
}

/**
 * Repeats that as often as its sequencer's setting `loop_read_modify_write_seq.itr` says. Each
 * round moves on a quarter of the address space, and each master keeps to a byte of its own.
 */
export class LoopReadModifyWriteSeq extends XbusMasterSequence {
  static {
    define(this, { name: "loop_read_modify_write_seq" });
  }

  override *body(): Task {
    const rounds = this.sequencer.getConfigInt("loop_read_modify_write_seq.itr") ?? 0;
    for (let round = 0; round < rounds; round++) {
      const addrCheck = (DEFAULT_ADDRESS + 0x4000 * round + this.sequencer.masterId) & 0xffff;
      yield* this.do(ReadModifyWriteSeq, { addrCheck });
    }
  }
}

XbusMasterSequencer.addSequences(ReadModifyWriteSeq, LoopReadModifyWriteSeq);
