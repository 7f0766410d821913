import type { NetDriver } from "@ovm-ts/kernel";
import type { XbusWires } from "./signals.ts";

/** One owner's drivers for the shared wires. Each owner has its own, so that a clash shows as X. */
export class XbusPins {
  readonly addr: NetDriver;
  readonly size: NetDriver;
  readonly read: NetDriver;
  readonly write: NetDriver;
  readonly bip: NetDriver;
  readonly data: NetDriver;
  readonly wait: NetDriver;
  readonly error: NetDriver;

  constructor(bus: XbusWires, owner: string) {
    this.addr = bus.sigAddr.driver(owner);
    this.size = bus.sigSize.driver(owner);
    this.read = bus.sigRead.driver(owner);
    this.write = bus.sigWrite.driver(owner);
    this.bip = bus.sigBip.driver(owner);
    this.data = bus.sigData.driver(owner);
    this.wait = bus.sigWait.driver(owner);
    this.error = bus.sigError.driver(owner);
  }

  releaseAddressPhase(): void {
    this.addr.release();
    this.size.release();
    this.read.release();
    this.write.release();
  }

  releaseDataPhase(): void {
    this.bip.release();
    this.data.release();
    this.wait.release();
    this.error.release();
  }
}
