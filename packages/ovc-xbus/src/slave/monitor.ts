import { define } from "@ovm-ts/core";
import { tracked, WaitQueue, type Task } from "@ovm-ts/kernel";
import { uint } from "@ovm-ts/random";
import { BlockingPeekImp } from "@ovm-ts/tlm";
import { XbusMonitor } from "../monitoring/monitor.ts";
import type { XbusTransfer } from "../transfer.ts";

/** Sees the transfers that begin in one slave's range, and tells its sequence of each in time. */
export class XbusSlaveMonitor extends XbusMonitor {
  readonly addrPhImp: BlockingPeekImp<XbusTransfer> = new BlockingPeekImp("addr_ph_imp", this);
  minAddr = 0x0000;
  maxAddr = 0xffff;

  #offer: XbusTransfer | undefined;
  #offeredAt = -1;
  readonly #peekers = new WaitQueue(() => `a transfer addressed to ${this.fullName}`);

  static {
    define(this, { name: "xbus_slave_monitor", fields: { minAddr: uint(16), maxAddr: uint(16) } });
  }

  /**
   * Waits for an Address Phase to end, and gives the transfer so far. The offer stands for that time
   * step, so a sequence that is still finishing the transfer before does not miss it.
   */
  peek(): Task<XbusTransfer> {
    return tracked("XbusSlaveMonitor.peek()", this.#peek());
  }

  protected override atAddress(): XbusTransfer | undefined {
    const { isKnown, bits: addr } = this.bus.sigAddr;
    if (!isKnown || addr < this.minAddr || addr > this.maxAddr) return undefined;
    const transfer = this.beginTransfer();
    transfer.slave = this.parent?.name ?? "";
    return transfer;
  }

  protected override beforeDataPhase(transfer: XbusTransfer): void {
    this.#offer = transfer;
    this.#offeredAt = this.simulation.ticks;
    this.#peekers.wakeAll();
  }

  *#peek(): Task<XbusTransfer> {
    while (this.#offeredAt !== this.simulation.ticks) yield* this.#peekers.wait();
    return this.#offer!;
  }
}
