import { define } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { Driver } from "@ovm-ts/seq";
import type { XbusInterface } from "../bus/interface.ts";
import { beginsByte } from "../bus/phase-tracker.ts";
import { XbusPins } from "../bus/pins.ts";
import { recordDataCycle } from "../outcome.ts";
import type { XbusTransfer } from "../transfer.ts";

/** Plays out a Data Phase as its item says, and leaves the outcome in that item. */
export class XbusSlaveDriver extends Driver<XbusTransfer> {
  protected bus!: XbusInterface;
  protected pins!: XbusPins;

  static {
    define(this, { name: "xbus_slave_driver" });
  }

  assignVi(bus: XbusInterface): void {
    this.bus = bus;
    this.pins = new XbusPins(bus, this.fullName);
  }

  override *run(): Task {
    const { bus } = this;
    for (;;) {
      const item = yield* this.seqItemPort.getNextItem();
      this.#refuseIfUnasked(item);
      do {
        this.driveCycle(item, bus.tracker.current.byteIndex, bus.tracker.current.waits);
        yield* bus.sigClock.posedge;
      } while (!recordDataCycle(bus, item));
      this.endDataPhase(item);
      this.seqItemPort.itemDone();
    }
  }

  /** Drives one Data cycle of a byte that has waited `waits` cycles so far. */
  protected driveCycle(item: XbusTransfer, byteIndex: number, waits: number): void {
    const isWaiting = waits < (item.waitState[byteIndex] ?? 0);
    const isFailing = !isWaiting && byteIndex === item.errorPos;
    const givesByte = item.readWrite === "READ" && !isWaiting && !isFailing;
    this.pins.wait.set(isWaiting);
    this.pins.error.set(isFailing);
    this.pins.data.set(givesByte ? (item.data[byteIndex] ?? "x") : "z");
  }

  protected endDataPhase(_item: XbusTransfer): void {
    this.pins.releaseDataPhase();
  }

  #refuseIfUnasked({ readWrite, size }: XbusTransfer): void {
    const cycle = this.bus.tracker.current;
    const isBeginning = beginsByte(cycle) && cycle.byteIndex === 0;
    if (isBeginning && cycle.data === readWrite && cycle.size === size) return;
    this.reportFatal(
      "UNASKED_RESPONSE",
      `Its sequence answers a ${readWrite} of size ${size}, but no such Data Phase is beginning. ` +
        `Peek at the sequencer's addrPhPort, then answer that transfer in zero time.`,
    );
  }
}
