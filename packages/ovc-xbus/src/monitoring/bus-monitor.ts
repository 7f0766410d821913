import { define } from "@ovm-ts/core";
import { uint } from "@ovm-ts/random";
import { AnalysisPort } from "@ovm-ts/tlm";
import { beginsByte } from "../bus/phase-tracker.ts";
import { hex, type XbusTransfer } from "../transfer.ts";
import { AddressMap } from "./address-map.ts";
import { XbusMonitor } from "./monitor.ts";
import { XbusStatus, type XbusBusState } from "./status.ts";

/** Sees every transfer, names its master and slave, and tells what the bus is doing. */
export class XbusBusMonitor extends XbusMonitor {
  readonly statePort = new AnalysisPort<XbusStatus>("state_port", this);
  numTransactions = 0;

  readonly #addressMap = new AddressMap();

  static {
    define(this, {
      name: "xbus_bus_monitor",
      fields: { numTransactions: uint(32, { radix: "UNSIGNED", readonly: true }) },
    });
  }

  /** The env's method of the same name calls this one. */
  setSlaveAddressMap(slave: string, minAddr: number, maxAddr: number): void {
    this.#addressMap.set(slave, minAddr, maxAddr);
  }

  protected override observeEdge(): void {
    super.observeEdge();
    const { inReset, tracker } = this.bus;
    const { slotEnded, ended, current } = tracker;
    if (inReset !== ended.followsReset) this.#announce(inReset ? "RST_START" : "RST_STOP");
    if (slotEnded && ended.address !== "NONE") this.#observeDirection();
    if (beginsByte(current)) this.#announce("DATA_PH");
    if (slotEnded && current.address === "GRANTED") this.#announce("ARBI");
  }

  protected override atGrant(master: number): XbusTransfer {
    const transfer = this.beginTransfer();
    transfer.master = `masters[${master}]`;
    return transfer;
  }

  protected override beforeDataPhase(transfer: XbusTransfer): void {
    transfer.slave = this.#addressMap.slaveAt(transfer.addr) ?? "";
    if (transfer.slave !== "" || !this.checksEnable) return;
    this.reportError(
      "ERR_UNMAPPED",
      `${transfer.master} addresses ${hex(transfer.addr, 4)}, where there is no slave, so the bus ` +
        `will stall. The address map is: ${this.#addressMap.toString()}.`,
    );
  }

  protected override afterDataPhase(transfer: XbusTransfer): void {
    this.numTransactions++;
    this.reportInfo("TRANSFER", () => describeRoute(transfer), "FULL");
  }

  #observeDirection(): void {
    const read = this.bus.sigRead.is(1);
    const write = this.bus.sigWrite.is(1);
    if (read && write && this.checksEnable) {
      this.reportError("ERR_READ_OR_WRITE", "An Address Phase has both read and write high.");
    }
    this.#announce(read && write ? "ADDR_PH_ERROR" : read || write ? "ADDR_PH" : "NO_OP");
  }

  #announce(busState: XbusBusState): void {
    // States change almost every cycle, and few testbenches listen.
    if (this.statePort.size === 0) return;
    const status = this.createObject(XbusStatus, "status");
    status.busState = busState;
    this.statePort.write(status);
  }
}

function describeRoute(transfer: XbusTransfer): string {
  const { master, slave, beginTime, endTime } = transfer;
  return `${transfer.describe()}, ${master} to ${slave || "no slave"}, time ${beginTime}-${endTime}`;
}
