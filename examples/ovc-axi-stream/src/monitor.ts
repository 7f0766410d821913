import { define, Monitor } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { bool, uint } from "@ovm-ts/random";
import { AnalysisPort } from "@ovm-ts/tlm";
import { checkProtocol } from "./assertions.ts";
import { busOf, type AxiStreamBus } from "./bus.ts";
import { frameCoverage, handshakeCoverage, type Handshake } from "./coverage.ts";
import { AxiStreamFrame, streamKey } from "./frame.ts";
import { hasUnknownByte, keptBytes, lowOnes } from "./lanes.ts";

/** Gathers beats into frames, without their null bytes. Streams may interleave. */
export class AxiStreamMonitor extends Monitor {
  /** Gets each frame at the edge that takes its last beat. */
  readonly frames: AnalysisPort<AxiStreamFrame> = new AnalysisPort("frames", this);
  /** Gets the time of the first edge of each reset. */
  readonly resets: AnalysisPort<number> = new AnalysisPort("resets", this);
  /** The longest that a beat may wait for `tready`. The protocol sets no limit, and nor does 0. */
  maxWaitCycles = 0;
  /** Allow null bytes only at the end of a frame's last beat. */
  requirePacked = false;
  #bus!: AxiStreamBus;
  #handshakes?: { sample(cycle: Handshake): void };
  #shapes?: { sample(frame: AxiStreamFrame): void };
  readonly #open = new Map<string, AxiStreamFrame>();

  static {
    define(this, {
      name: "axi_stream_monitor",
      fields: { maxWaitCycles: uint(16), requirePacked: bool() },
    });
  }

  override build(): void {
    super.build();
    this.#bus = busOf(this);
  }

  override startOfSimulation(): void {
    if (this.checksEnable) checkProtocol(this.#bus, this);
    if (!this.coverageEnable) return;
    this.#handshakes = handshakeCoverage(this.#bus).create(`${this.fullName}.handshakes`);
    this.#shapes = frameCoverage(this.#bus).create(`${this.fullName}.frames`);
  }

  override *run(): Task {
    const bus = this.#bus;
    const { clk, tvalid } = bus.signals;
    let wasInReset = false;
    for (;;) {
      yield* clk.posedge;
      const { isInReset, isReady } = bus;
      if (isInReset && !wasInReset) this.#reset();
      wasInReset = isInReset;
      if (isInReset) continue;
      const isValid = tvalid.is(1);
      const cycle = isValid ? (isReady ? "TRANSFER" : "WAIT") : isReady ? "READY" : "IDLE";
      this.#handshakes?.sample(cycle);
      if (cycle === "TRANSFER") this.#takeBeat();
    }
  }

  override check(): void {
    if (!this.checksEnable) return;
    for (const [stream, { data, beginTime }] of this.#open) {
      this.reportError(
        "FRAME_UNFINISHED",
        `The frame on ${stream} that began at ${beginTime} has ${data.length} bytes and no tlast.`,
      );
    }
  }

  #reset(): void {
    for (const frame of this.#open.values()) this.endTr(frame);
    this.#open.clear();
    this.resets.write(this.simulation.now);
  }

  #takeBeat(): void {
    const { signals, lanes } = this.#bus;
    const { tdata, tkeep, tlast, tid, tdest, tuser } = signals;
    const keep = tkeep ? BigInt(tkeep.bits) : lowOnes(lanes);
    const isUnknown = [tkeep, tlast, tid, tdest, tuser].some((wire) => wire?.isKnown === false);
    if (isUnknown || hasUnknownByte(tdata, keep)) {
      // Even with the checks off, since any value made up for an X might match by chance.
      return this.reportError("BEAT_UNKNOWN", "A beat with X or Z bits is left out of its frame.");
    }
    const [id, dest] = [Number(tid?.bits ?? 0), Number(tdest?.bits ?? 0)];
    const stream = streamKey(id, dest);
    const frame = this.#open.get(stream) ?? this.#begin(id, dest);
    frame.data.push(...keptBytes(BigInt(tdata.bits), keep));
    if (tuser) frame.user.push(BigInt(tuser.bits));
    if (tlast?.is(0)) return void this.#open.set(stream, frame);

    this.#open.delete(stream);
    this.endTr(frame);
    this.reportInfo("FRAME", () => `${frame.data.length} bytes on ${stream}`, "HIGH");
    this.#shapes?.sample(frame);
    this.frames.write(frame);
  }

  #begin(id: number, dest: number): AxiStreamFrame {
    const frame = Object.assign(new AxiStreamFrame("frame"), { id, dest });
    this.beginTr(frame, "frames");
    return frame;
  }
}
