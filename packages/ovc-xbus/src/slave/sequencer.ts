import { define } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { Sequence, Sequencer, type SequenceBase } from "@ovm-ts/seq";
import { BlockingPeekPort } from "@ovm-ts/tlm";
import { NO_ERROR, XbusTransfer } from "../transfer.ts";

// Not `Sequencer.of`: that would add the simple sequence, which answers without being asked.
export class XbusSlaveSequencer extends Sequencer<XbusTransfer> {
  /** Gives the transfer that the slave must answer now. */
  readonly addrPhPort = new BlockingPeekPort<XbusTransfer>("addr_ph_port", this);
  override defaultSequence: (new () => SequenceBase) | string = SimpleResponseSeq;

  static {
    define(this, { name: "xbus_slave_sequencer" });
  }
}

/** The base of a slave's sequences. It runs for ever, so it never objects to the end of the test. */
export abstract class XbusSlaveSequence extends Sequence.on(XbusSlaveSequencer) {
  override *body(): Task {
    for (;;) yield* this.answer(yield* this.sequencer.addrPhPort.peek());
  }

  /** Does one item with the direction and size of `request`. No time may pass before it is sent. */
  protected abstract answer(request: XbusTransfer): Task;
}

/** Answers with random data and wait states, and never with an error. */
export class SimpleResponseSeq extends XbusSlaveSequence {
  static {
    define(this, { name: "simple_response_seq" });
  }

  protected override *answer({ addr, readWrite, size }: XbusTransfer): Task {
    yield* this.do(XbusTransfer, { addr, readWrite, size, errorPos: NO_ERROR });
  }
}

XbusSlaveSequencer.addSequences(SimpleResponseSeq);
