import { tracked, type Task } from "@ovm-ts/kernel";
import type { Inline } from "@ovm-ts/random";
import { Sequence } from "@ovm-ts/seq";
import { XbusTransfer } from "../transfer.ts";
import { XbusMasterSequencer } from "./sequencer.ts";

/** The base of a master's sequences. As a root sequence, it keeps the test going until it ends. */
export abstract class XbusMasterSequence extends Sequence.on(XbusMasterSequencer) {
  override preBody(): Task | void {
    this.raiseObjection();
  }

  override postBody(): Task | void {
    this.dropObjection();
  }

  /** Does one transfer, and gives its response: the outcome, with any data that was read. */
  protected transfer(constraints: Inline<XbusTransfer>): Task<XbusTransfer> {
    return tracked("XbusMasterSequence.transfer()", this.#transfer(constraints));
  }

  *#transfer(constraints: Inline<XbusTransfer>): Task<XbusTransfer> {
    const request = yield* this.do(XbusTransfer, constraints);
    return yield* this.getResponse(request.transactionId);
  }
}
