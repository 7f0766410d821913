import { covergroup, each, otherwise } from "@ovm-ts/coverage";
import { range } from "@ovm-ts/kernel";
import { MAX_WAIT_STATES, SIZES, type XbusTransfer } from "../transfer.ts";

/** One completed byte of a transfer. */
export interface XbusBeat {
  readonly transfer: XbusTransfer;
  readonly index: number;
}

// A slave's monitor sees only its own addresses, so the instances can cover the bus only together.
const options = { mergeInstances: true };

const direction = { values: ["NOP", "READ", "WRITE"], ignore: "NOP" } as const;

export const transferCoverage = covergroup<XbusTransfer>("cov_trans", options, (g) => {
  const addr = g.point("trans_start_addr", (t) => t.addr, { width: 16, autoBinMax: 16 });
  const dir = g.point("trans_dir", (t) => t.readWrite, direction);
  const size = g.point("trans_size", (t) => t.size, {
    bins: { sizes: each(...SIZES) },
    illegal: { invalid_sizes: otherwise },
  });
  g.cross("trans_addrXdir", addr, dir);
  g.cross("trans_dirXsize", dir, size);
});

export const beatCoverage = covergroup<XbusBeat>("cov_trans_beat", options, (g) => {
  const addr = g.point("beat_addr", (b) => b.transfer.addressOf(b.index), {
    width: 16,
    autoBinMax: 16,
  });
  const dir = g.point("beat_dir", (b) => b.transfer.readWrite, direction);
  const data = g.point("beat_data", (b) => b.transfer.data[b.index]!, { width: 8, autoBinMax: 8 });
  g.point("beat_wait", (b) => b.transfer.waitState[b.index]!, {
    bins: { waits: each(range(0, 9)), others: range(10, MAX_WAIT_STATES) },
  });
  g.cross("beat_addrXdir", addr, dir);
  g.cross("beat_addrXdata", addr, data);
});
