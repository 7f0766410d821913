import { Agent, define } from "@ovm-ts/core";
import { uint } from "@ovm-ts/random";
import type { XbusInterface } from "../bus/interface.ts";
import { XbusMasterDriver } from "./driver.ts";
import { XbusMasterMonitor } from "./monitor.ts";
import { XbusMasterSequencer } from "./sequencer.ts";

/** Plays one master or, when passive, watches one that is part of the design. */
export class XbusMasterAgent extends Agent {
  /** Which request and grant bit is this master's. */
  masterId = 0;

  monitor!: XbusMasterMonitor;
  sequencer: XbusMasterSequencer | undefined;
  driver: XbusMasterDriver | undefined;

  static {
    define(this, {
      name: "xbus_master_agent",
      fields: { masterId: uint(4, { radix: "UNSIGNED" }) },
    });
  }

  override build(): void {
    super.build();
    this.setConfig("*", "masterId", this.masterId);
    this.monitor = XbusMasterMonitor.create("monitor", this);
    if (this.isActive === "PASSIVE") return;
    this.sequencer = XbusMasterSequencer.create("sequencer", this);
    this.driver = XbusMasterDriver.create("driver", this);
  }

  override connect(): void {
    if (this.driver && this.sequencer)
      this.driver.seqItemPort.connect(this.sequencer.seqItemExport);
  }

  assignVi(bus: XbusInterface): void {
    this.monitor.assignVi(bus);
    this.driver?.assignVi(bus);
  }
}
