import { define } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { uint } from "@ovm-ts/random";
import { Driver } from "@ovm-ts/seq";
import { busOf, drive, PAYLOAD, type AxiStreamBus } from "./bus.ts";
import type { AxiStreamFrame } from "./frame.ts";
import { lowOnes, packLanes } from "./lanes.ts";
import { drawPause } from "./pauses.ts";

/** Sends frames, each done once its last beat is taken. A reset abandons the frame under way. */
export class AxiStreamSourceDriver extends Driver<AxiStreamFrame> {
  /** The share of beats that follow a pause. */
  idlePercent = 0;
  maxIdleCycles = 4;
  #bus!: AxiStreamBus;

  static {
    define(this, {
      name: "axi_stream_source_driver",
      fields: { idlePercent: uint(7), maxIdleCycles: uint(32) },
    });
  }

  override build(): void {
    super.build();
    this.#bus = busOf(this);
  }

  override *run(): Task {
    const { signals } = this.#bus;
    for (const name of ["tvalid", ...PAYLOAD] as const) drive(signals[name], 0);
    yield* signals.clk.posedge;
    for (;;) {
      // Polling keeps every write on an edge, whenever a sequence begins.
      const frame = this.#bus.isInReset ? undefined : yield* this.seqItemPort.tryNextItem();
      if (frame === undefined) {
        yield* signals.clk.posedge;
        continue;
      }
      const misfit = frame.misfitOn(this.#bus);
      if (misfit === undefined) yield* this.#send(frame);
      else this.reportError("FRAME_MISFIT", `${frame.fullName} cannot be sent: ${misfit}.`);
      this.seqItemPort.itemDone();
    }
  }

  *#send(frame: AxiStreamFrame): Task {
    const bus = this.#bus;
    const { clk, tvalid } = bus.signals;
    for (let start = 0; start < frame.data.length; start += bus.lanes) {
      let pause = drawPause(this, this.idlePercent, this.maxIdleCycles);
      while (pause-- > 0 && !bus.isInReset) yield* clk.posedge;
      if (!bus.isInReset) {
        this.#offer(frame, start);
        do yield* clk.posedge;
        while (!bus.isReady && !bus.isInReset);
        // If another beat follows at once, its write of 1 comes later in this step and wins.
        drive(tvalid, 0);
      }
      if (bus.isInReset) {
        return this.reportInfo("FRAME_ABANDONED", `A reset ended ${frame.fullName}.`, "LOW");
      }
    }
  }

  #offer({ data, id, dest, user }: AxiStreamFrame, start: number): void {
    const { signals, lanes } = this.#bus;
    const left = data.length - start;
    drive(signals.tvalid, 1);
    drive(signals.tdata, packLanes(data, start, lanes));
    drive(signals.tkeep, lowOnes(Math.min(left, lanes)));
    drive(signals.tlast, left <= lanes);
    drive(signals.tid, id);
    drive(signals.tdest, dest);
    drive(signals.tuser, user[start / lanes] ?? 0);
  }
}
