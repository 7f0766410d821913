import { covergroup, split, transition } from "@ovm-ts/coverage";
import { range } from "@ovm-ts/kernel";
import { PAYLOAD, type AxiStreamBus } from "./bus.ts";
import type { AxiStreamFrame } from "./frame.ts";

/** One cycle: neither side, only the receiver, only the sender, or both. */
export type Handshake = "IDLE" | "READY" | "WAIT" | "TRANSFER";

const MAX_BINS = 8;

const withReady = covergroup<Handshake>("axi_stream_handshakes", (g) => {
  g.point("order", (cycle) => cycle, {
    bins: {
      validFirst: transition("WAIT", "TRANSFER"),
      readyFirst: transition("READY", "TRANSFER"),
      together: transition("IDLE", "TRANSFER"),
      backToBack: transition("TRANSFER", "TRANSFER"),
      longWait: transition("WAIT", "WAIT", "WAIT", "TRANSFER"),
      pause: transition("TRANSFER", ["IDLE", "READY"]),
    },
  });
});

const withoutReady = covergroup<Handshake>("axi_stream_beats", (g) => {
  g.point("order", (cycle) => cycle, {
    bins: {
      backToBack: transition("TRANSFER", "TRANSFER"),
      pause: transition("TRANSFER", "READY"),
    },
  });
});

export function handshakeCoverage(bus: AxiStreamBus) {
  return bus.signals.tready ? withReady : withoutReady;
}

/** It has only the bins that `bus` can hit, so each shape of bus is a type of its own. */
export function frameCoverage({ signals, lanes }: AxiStreamBus) {
  const { tkeep, tlast, tid, tdest } = signals;
  const shape = PAYLOAD.flatMap((name) => (signals[name] ? name + signals[name].width : []));
  return covergroup<AxiStreamFrame>(`axi_stream_frames_${shape.join("_")}`, (g) => {
    const beats = g.point("beats", ({ data }) => Math.ceil(data.length / lanes), {
      bins: tlast ? { one: 1, two: 2, few: range(3, 7), many: range(8, Infinity) } : { one: 1 },
    });
    if (tkeep && lanes > 1) {
      const lastBytes = g.point("lastBytes", ({ data }) => ((data.length - 1) % lanes) + 1, {
        bins: { part: split(Math.min(lanes - 1, MAX_BINS), range(1, lanes - 1)), full: lanes },
      });
      if (tlast) g.cross("beatsXlastBytes", beats, lastBytes);
    }
    if (tid) g.point("id", ({ id }) => id, { width: tid.width, autoBinMax: MAX_BINS });
    if (tdest) g.point("dest", ({ dest }) => dest, { width: tdest.width, autoBinMax: MAX_BINS });
  });
}
