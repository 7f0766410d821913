import { define } from "@ovm-ts/core";
import { uint } from "@ovm-ts/random";
import { XbusMonitor } from "../monitoring/monitor.ts";
import type { XbusTransfer } from "../transfer.ts";

/** Sees the transfers of one master, from their grant on. */
export class XbusMasterMonitor extends XbusMonitor {
  masterId = 0;

  static {
    define(this, {
      name: "xbus_master_monitor",
      fields: { masterId: uint(4, { radix: "UNSIGNED" }) },
    });
  }

  protected override atGrant(master: number): XbusTransfer | undefined {
    if (master !== this.masterId) return undefined;
    const transfer = this.beginTransfer();
    transfer.master = this.parent?.name ?? "";
    return transfer;
  }
}
