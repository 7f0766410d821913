import { define } from "@ovm-ts/core";
import type { Signal, Task } from "@ovm-ts/kernel";
import { uint } from "@ovm-ts/random";
import { Driver } from "@ovm-ts/seq";
import type { XbusInterface } from "../bus/interface.ts";
import { XbusPins } from "../bus/pins.ts";
import { recordCancellation, recordDataCycle, zeros } from "../outcome.ts";
import { isLegalSize, type XbusTransfer } from "../transfer.ts";

/**
 * Takes each item through arbitration, address and data, and answers it with the outcome. On a
 * pipelined bus it holds one transfer in each phase; otherwise, one in all.
 */
export class XbusMasterDriver extends Driver<XbusTransfer> {
  masterId = 0;

  protected bus!: XbusInterface;
  protected pins!: XbusPins;
  #request!: Signal;

  // These are the responses, which fill up with the outcome as they go.
  #inArbitration: XbusTransfer | undefined;
  #inAddressPhase: XbusTransfer | undefined;
  #inDataPhase: XbusTransfer | undefined;
  #delayLeft = 0;

  static {
    define(this, {
      name: "xbus_master_driver",
      fields: { masterId: uint(4, { radix: "UNSIGNED" }) },
    });
  }

  assignVi(bus: XbusInterface): void {
    this.bus = bus;
    this.pins = new XbusPins(bus, this.fullName);
    this.#request = bus.sigRequest.bit(this.masterId);
  }

  override *run(): Task {
    const { bus } = this;
    for (;;) {
      yield* bus.sigClock.posedge;
      const wasIdle = !this.#inArbitration && !this.#inAddressPhase && !this.#inDataPhase;

      // The oldest transfer goes first, so that responses keep their order.
      if (this.#inDataPhase) this.#continueDataPhase(this.#inDataPhase);
      if (bus.inReset) {
        this.#cancel();
        continue;
      }
      if (bus.tracker.slotEnded) this.#advance();

      if (this.#inArbitration) this.#delayLeft--;
      else if (wasIdle || bus.pipelined) yield* this.#takeItem();
      this.#request.set(this.#inArbitration !== undefined && this.#delayLeft <= 0);
    }
  }

  protected driveAddress({ addr, size, readWrite }: XbusTransfer): void {
    this.pins.addr.set(addr);
    this.pins.size.set(Math.log2(size));
    this.pins.read.set(readWrite === "READ");
    this.pins.write.set(readWrite === "WRITE");
  }

  /** Called for every Data cycle, so again for a byte that waits. */
  protected driveByte({ size, readWrite, data }: XbusTransfer, byteIndex: number): void {
    this.pins.bip.set(byteIndex < size - 1);
    if (readWrite === "WRITE") this.pins.data.set(data[byteIndex] ?? "x");
  }

  protected endDataPhase(_response: XbusTransfer): void {
    this.pins.releaseDataPhase();
  }

  *#takeItem(): Task {
    // Polled, since the transfers already under way need this process at the next edge.
    const item = yield* this.seqItemPort.tryNextItem();
    if (!item) return;
    this.#refuseIfIllegal(item);
    const response = item.clone();
    response.setIdInfo(item);
    response.waitState = zeros(item.size);
    if (item.readWrite === "READ") response.data = zeros(item.size);
    this.#inArbitration = response;
    this.#delayLeft = item.transmitDelay;
  }

  #refuseIfIllegal({ readWrite, size, data }: XbusTransfer): void {
    const hasItsData = readWrite === "READ" || (readWrite === "WRITE" && data.length === size);
    if (hasItsData && isLegalSize(size)) return;
    this.reportFatal(
      "ILLEGAL_ITEM",
      `A master cannot send a ${readWrite} of size ${size} with ${data.length} data bytes. ` +
        `Randomize the item, or make it a READ or WRITE of 1, 2, 4 or 8 bytes.`,
    );
  }

  #advance(): void {
    if (this.#inAddressPhase) {
      this.#inDataPhase = this.#inAddressPhase;
      this.#inAddressPhase = undefined;
      this.pins.releaseAddressPhase();
      this.driveByte(this.#inDataPhase, 0);
    }
    if (this.#inArbitration && this.bus.tracker.current.master === this.masterId) {
      this.#inAddressPhase = this.#inArbitration;
      this.#inArbitration = undefined;
      this.driveAddress(this.#inAddressPhase);
      // The sequence may go on to its next item now, and gets this one's response later.
      if (this.bus.pipelined) this.seqItemPort.itemDone();
    }
  }

  #continueDataPhase(response: XbusTransfer): void {
    if (recordDataCycle(this.bus, response)) {
      this.#inDataPhase = undefined;
      this.endDataPhase(response);
      this.#respondAfterGrant(response);
    } else {
      this.driveByte(response, this.bus.tracker.current.byteIndex);
    }
  }

  #cancel(): void {
    if (this.#inAddressPhase) {
      this.pins.releaseAddressPhase();
      recordCancellation(this.#inAddressPhase);
      this.#respondAfterGrant(this.#inAddressPhase);
    }
    if (this.#inArbitration) {
      this.#request.set(0);
      recordCancellation(this.#inArbitration);
      this.seqItemPort.itemDone(this.#inArbitration);
    }
    this.#inAddressPhase = this.#inArbitration = undefined;
  }

  #respondAfterGrant(response: XbusTransfer): void {
    if (this.bus.pipelined) this.seqItemPort.putResponse(response);
    else this.seqItemPort.itemDone(response);
  }
}
