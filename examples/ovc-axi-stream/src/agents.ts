import { Agent, define } from "@ovm-ts/core";
import { busOf } from "./bus.ts";
import { AxiStreamMonitor } from "./monitor.ts";
import { AxiStreamSequencer } from "./sequencer.ts";
import { AxiStreamSinkDriver } from "./sink-driver.ts";
import { AxiStreamSourceDriver } from "./source-driver.ts";

export class AxiStreamAgent extends Agent {
  monitor!: AxiStreamMonitor;

  override build(): void {
    super.build();
    this.setConfig("*", "axiStream", busOf(this));
    this.monitor = AxiStreamMonitor.create("monitor", this);
  }
}

/** The sending end. If it is passive, it has only its monitor. */
export class AxiStreamSource extends AxiStreamAgent {
  sequencer!: AxiStreamSequencer;
  driver!: AxiStreamSourceDriver;

  static {
    define(this, { name: "axi_stream_source" });
  }

  override build(): void {
    super.build();
    if (this.isActive === "PASSIVE") return;
    this.sequencer = AxiStreamSequencer.create("sequencer", this);
    this.driver = AxiStreamSourceDriver.create("driver", this);
  }

  override connect(): void {
    if (this.isActive === "ACTIVE") this.driver.seqItemPort.connect(this.sequencer.seqItemExport);
  }
}

/** The receiving end. If it is passive, it has only its monitor. */
export class AxiStreamSink extends AxiStreamAgent {
  driver!: AxiStreamSinkDriver;

  static {
    define(this, { name: "axi_stream_sink" });
  }

  override build(): void {
    super.build();
    if (this.isActive === "ACTIVE") this.driver = AxiStreamSinkDriver.create("driver", this);
  }
}
