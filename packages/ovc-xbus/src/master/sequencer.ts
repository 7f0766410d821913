import { define } from "@ovm-ts/core";
import { uint } from "@ovm-ts/random";
import { Sequencer } from "@ovm-ts/seq";
import { XbusTransfer } from "../transfer.ts";

export class XbusMasterSequencer extends Sequencer.of(XbusTransfer) {
  masterId = 0;

  static {
    define(this, {
      name: "xbus_master_sequencer",
      fields: { masterId: uint(4, { radix: "UNSIGNED" }) },
    });
  }
}
