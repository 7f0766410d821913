import { define } from "@ovm-ts/core";
import { range } from "@ovm-ts/kernel";
import { array, before, rand, soft, uint, type Constraint, type Vars } from "@ovm-ts/random";
import { SequenceItem } from "@ovm-ts/seq";
import { MAX_WIDTHS, type AxiStreamBus } from "./bus.ts";
import { lowOnes } from "./lanes.ts";
import { AxiStreamSequencer } from "./sequencer.ts";

const USUAL_MAX_BEATS = 8;

/** The bytes of one stream up to a `tlast`. Randomized in a sequence, it fits the sequencer's bus. */
export class AxiStreamFrame extends SequenceItem {
  data: number[] = [];
  id = 0;
  dest = 0;
  /** `tuser` for each beat. Left empty, it is sent as zeros. */
  user: bigint[] = [];

  static {
    define(this, {
      name: "axi_stream_frame",
      fields: {
        data: rand(array(uint(8))),
        id: rand(uint(MAX_WIDTHS.tid)),
        dest: rand(uint(MAX_WIDTHS.tdest)),
        user: rand(array(uint(MAX_WIDTHS.tuser))),
      },
      constraints: {
        fitsBus: (t, { sequencer }) =>
          sequencer instanceof AxiStreamSequencer
            ? fitting(t, sequencer.bus)
            : [soft(t.data.length.inside(range(1, 64))), soft(t.user.length.eq(0))],
      },
    });
  }

  /** Why `bus` cannot carry it, or undefined if it can. */
  misfitOn({ signals, lanes }: AxiStreamBus): string | undefined {
    const { data, user } = this;
    const beats = Math.ceil(data.length / lanes);
    if (beats === 0) return "it has no data";
    if (data.some((byte) => byte !== (byte & 0xff))) return "its data are not all bytes";
    if (!signals.tlast && beats > 1) return `it takes ${beats} beats, and there is no tlast`;
    if (!signals.tkeep && data.length % lanes !== 0) {
      return `its ${data.length} bytes do not fill beats of ${lanes}, and there is no tkeep`;
    }
    if (user.length !== 0 && user.length !== beats) {
      return `it takes ${beats} beats, but has ${user.length} values of user`;
    }
    const sidebands = { tid: [this.id], tdest: [this.dest], tuser: user };
    for (const name of ["tid", "tdest", "tuser"] as const) {
      const width = signals[name]?.width ?? 0;
      const misfit = sidebands[name].find((value) => value < 0 || value > lowOnes(width));
      if (misfit !== undefined) return `${misfit} does not fit the ${width} bits of ${name}`;
    }
    return undefined;
  }
}

function fitting(t: Vars<AxiStreamFrame>, { signals, lanes }: AxiStreamBus): Constraint {
  const { tkeep, tlast, tid, tdest, tuser } = signals;
  const { length } = t.data;
  return [
    length.ge(1),
    // Every length is equally likely, and the number of beats follows from it.
    before(length, t.user.length),
    tlast ? soft(length.le(USUAL_MAX_BEATS * lanes)) : length.le(lanes),
    tkeep ? [] : length.mod(lanes).eq(0),
    t.id.le(lowOnes(tid?.width ?? 0)),
    t.dest.le(lowOnes(tdest?.width ?? 0)),
    t.user.length.eq(tuser ? length.add(lanes - 1).div(lanes) : 0),
    t.user.every((value) => value.le(lowOnes(tuser?.width ?? 0))),
  ];
}

/** Frames with the same key are of one stream, and must stay in order. */
export function streamKey(id: number, dest: number): string {
  return `id ${id}, dest ${dest}`;
}
