import { define, OvmObject } from "@ovm-ts/core";
import { oneOf } from "@ovm-ts/random";

const BUS_STATES = [
  "RST_START",
  "RST_STOP",
  "NO_OP",
  "ARBI",
  "ADDR_PH",
  "ADDR_PH_ERROR",
  "DATA_PH",
] as const;

export type XbusBusState = (typeof BUS_STATES)[number];

/** What the bus monitor writes to its state port. */
export class XbusStatus extends OvmObject {
  busState: XbusBusState = "NO_OP";

  static {
    define(this, { name: "xbus_status", fields: { busState: oneOf(...BUS_STATES) } });
  }
}
