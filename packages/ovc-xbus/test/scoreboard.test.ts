import type { XbusTransfer } from "@ovm-ts/ovc-xbus";
import { describe, expect, it } from "vitest";
import { runBus, write } from "./bench.ts";

const readOf = (addr: number, data: number[], more: Partial<XbusTransfer> = {}): XbusTransfer =>
  Object.assign(write(addr, data), { readWrite: "READ" }, more);

function score(transfers: XbusTransfer[], disableScoreboard = false) {
  const { top, errors, log } = runBus({
    build: (test) => test.setConfig("scoreboard", "disable_scoreboard", disableScoreboard),
    *run({ scoreboard }) {
      for (const transfer of transfers) scoreboard.itemCollectedExport.write(transfer);
    },
  });
  const { numWrites, numInitReads, numUninitReads } = top.scoreboard;
  return { counts: [numWrites, numInitReads, numUninitReads], errors, log };
}

describe("XbusDemoScoreboard", () => {
  it("counts completed bytes, wraps at ffff, and prints the counts (XB-15, XB-43)", () => {
    const { counts, errors, log } = score([
      Object.assign(write(0xffff, [1, 2, 0, 0]), { errorPos: 2 }),
      readOf(0, [2, 7, 8, 9]),
    ]);
    expect([counts, errors]).toEqual([[2, 1, 3], []]);
    expect(log).toContain("Bytes written: 2, read and checked: 1, read while unknown: 3");
  });

  it("reports a byte that differs from the last write, or from the first read (XB-43)", () => {
    const { errors, log } = score([write(4, [1, 2]), readOf(4, [1, 3])]);
    expect(errors).toEqual(["ERR_READ_DATA"]);
    expect(log).toContain("gave 03 for address 0005, which holds 02");
    expect(score([readOf(4, [1]), readOf(4, [2])]).errors).toEqual(["ERR_READ_DATA"]);
  });

  it("keeps each slave's bytes apart (XB-43)", () => {
    const { counts, errors } = score([
      readOf(4, [1], { slave: "a" }),
      readOf(4, [2], { slave: "b" }),
    ]);
    expect([counts, errors]).toEqual([[0, 0, 2], []]);
  });

  it("does nothing when disabled (XB-43)", () => {
    const { counts, errors } = score([write(4, [1]), readOf(4, [2])], true);
    expect([counts, errors]).toEqual([[0, 0, 0], []]);
  });
});
