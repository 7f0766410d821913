import { Agent, define } from "@ovm-ts/core";
import type { XbusInterface } from "../bus/interface.ts";
import { XbusSlaveDriver } from "./driver.ts";
import { XbusSlaveMonitor } from "./monitor.ts";
import { XbusSlaveSequencer } from "./sequencer.ts";

/** Plays one slave or, when passive, watches one that is part of the design. */
export class XbusSlaveAgent extends Agent {
  monitor!: XbusSlaveMonitor;
  sequencer: XbusSlaveSequencer | undefined;
  driver: XbusSlaveDriver | undefined;

  static {
    define(this, { name: "xbus_slave_agent" });
  }

  override build(): void {
    super.build();
    this.monitor = XbusSlaveMonitor.create("monitor", this);
    if (this.isActive === "PASSIVE") return;
    this.sequencer = XbusSlaveSequencer.create("sequencer", this);
    this.driver = XbusSlaveDriver.create("driver", this);
  }

  override connect(): void {
    if (!this.driver || !this.sequencer) return;
    this.driver.seqItemPort.connect(this.sequencer.seqItemExport);
    this.sequencer.addrPhPort.connect(this.monitor.addrPhImp);
  }

  assignVi(bus: XbusInterface): void {
    this.monitor.assignVi(bus);
    this.driver?.assignVi(bus);
  }
}
