import { Monitor } from "@ovm-ts/core";
import type { CovergroupInstance } from "@ovm-ts/coverage";
import type { Task } from "@ovm-ts/kernel";
import { AnalysisPort } from "@ovm-ts/tlm";
import type { XbusInterface } from "../bus/interface.ts";
import { recordDataCycle, zeros } from "../outcome.ts";
import { isLegalSize, XbusTransfer } from "../transfer.ts";
import { beatCoverage, transferCoverage, type XbusBeat } from "./coverage.ts";

/** What the three monitors share. They differ in which transfers they take, and how they sign them. */
export abstract class XbusMonitor extends Monitor {
  /** Gets a new object at the last edge of each transfer that reached its Data Phase. */
  readonly itemCollectedPort = new AnalysisPort<XbusTransfer>("item_collected_port", this);

  /** Made in `build`, if `coverageEnable` is on by then. */
  covTrans: CovergroupInstance<XbusTransfer> | undefined;
  covTransBeat: CovergroupInstance<XbusBeat> | undefined;

  protected bus!: XbusInterface;
  #inAddressPhase: XbusTransfer | undefined;
  #inDataPhase: XbusTransfer | undefined;

  assignVi(bus: XbusInterface): void {
    this.bus = bus;
  }

  override build(): void {
    super.build();
    if (!this.coverageEnable) return;
    const options = { reporter: this.reporter };
    this.covTrans = transferCoverage.create(`${this.fullName}.cov_trans`, options);
    this.covTransBeat = beatCoverage.create(`${this.fullName}.cov_trans_beat`, options);
  }

  override startOfSimulation(): void {
    if (this.bus !== undefined) return;
    this.reportFatal("NO_INTERFACE", "It has no bus. Call assignVi(bus) on its env, in connect().");
  }

  override *run(): Task {
    for (;;) {
      yield* this.bus.sigClock.posedge;
      this.observeEdge();
    }
  }

  /** Takes the oldest transfer first, as a pipelined bus has up to three under way. */
  protected observeEdge(): void {
    const { bus } = this;
    const { slotEnded, ended, current } = bus.tracker;
    if (this.#inDataPhase && recordDataCycle(bus, this.#inDataPhase)) {
      this.#publish(this.#inDataPhase);
      this.#inDataPhase = undefined;
    }
    if (bus.inReset && this.#inAddressPhase) {
      this.endTr(this.#inAddressPhase);
      this.#inAddressPhase = undefined;
    }
    if (!slotEnded) return;
    if (ended.address === "GRANTED") this.#endAddressPhase();
    this.#inAddressPhase = current.address === "GRANTED" ? this.atGrant(current.master) : undefined;
  }

  /** Called at each edge where a grant counts. To follow that transfer, give {@link beginTransfer}. */
  protected atGrant(_master: number): XbusTransfer | undefined {
    return undefined;
  }

  /** Called as a master's Address Phase ends: the last chance to begin following its transfer. */
  protected atAddress(): XbusTransfer | undefined {
    return undefined;
  }

  /** Called once the address, direction and size of a well-formed transfer are filled in. */
  protected beforeDataPhase(_transfer: XbusTransfer): void {}

  /** Called with the outcome, just before it goes to the port. */
  protected afterDataPhase(_transfer: XbusTransfer): void {}

  protected beginTransfer(): XbusTransfer {
    const transfer = this.createObject(XbusTransfer, "transfer");
    this.beginTr(transfer);
    return transfer;
  }

  #endAddressPhase(): void {
    const transfer = this.#inAddressPhase ?? this.atAddress();
    if (transfer === undefined) return;
    const { sigAddr, sigSize, tracker } = this.bus;
    const { data: direction, size } = tracker.current;
    if (this.checksEnable && !isLegalSize(size)) {
      this.reportError("ERR_SIZE", `Size 'b${sigSize.logic.toString()} is not 1, 2, 4 or 8 bytes.`);
    }
    if (direction !== "READ" && direction !== "WRITE") return this.endTr(transfer);

    transfer.addr = sigAddr.value;
    transfer.readWrite = direction;
    transfer.size = size;
    transfer.data = zeros(size);
    transfer.waitState = zeros(size);
    this.#inDataPhase = transfer;
    this.beforeDataPhase(transfer);
  }

  #publish(transfer: XbusTransfer): void {
    this.endTr(transfer);
    if (this.checksEnable) this.#checkDataSize(transfer);
    if (this.coverageEnable) this.#cover(transfer);
    this.afterDataPhase(transfer);
    this.itemCollectedPort.write(transfer);
  }

  #checkDataSize(transfer: XbusTransfer): void {
    const { data, size } = transfer;
    if (data.length === size) return;
    this.reportError(
      "ERR_DATA_SIZE",
      `${transfer.describe()} has ${data.length} bytes, not ${size}.`,
    );
  }

  #cover(transfer: XbusTransfer): void {
    this.covTrans?.sample(transfer);
    for (let index = 0; index < transfer.completedBytes; index++) {
      this.covTransBeat?.sample({ transfer, index });
    }
  }
}
