import { all, fork, type Task } from "@ovm-ts/kernel";
import { describe, expect, it } from "vitest";
import { describeAll, memoryWith, read, runClean, write } from "./bench.ts";
import type { BusTest, Scenario } from "./bench.ts";
import * as tables from "./tables.ts";

/** Runs our arbiter, masters and slaves, and compares the wires with the table, row by row. */
function expectTable(table: tables.Row[], scenario: Scenario): string[] {
  let rows: tables.Row[] = [];
  const { top } = runClean({
    ...scenario,
    *run(test): Task {
      const stimulus = fork(scenario.run!(test));
      rows = yield* test.trace(table.length);
      yield* stimulus.join();
    },
  });
  const masked = rows.map((row, i) => (table[i]!.data === "--" ? { ...row, data: "--" } : row));
  expect(masked).toEqual(table);
  return describeAll(top.transfers);
}

describe("the wires, cycle by cycle", () => {
  it("alternate start with a NOP while nobody asks (XB-7, XB-18, XB-24)", () => {
    expect(expectTable(tables.idle, { *run() {} })).toEqual([]);
  });

  it("hold each written byte through its wait state (XB-1, XB-2, XB-3, XB-4, XB-8, XB-9, XB-10, XB-11, XB-25)", () => {
    const seen = expectTable(tables.slowWrite, {
      slave: memoryWith(1),
      run: (test) => test.send(0, write(0x8000, [0xa1, 0xb2])),
    });
    expect(seen).toEqual(["WRITE 8000 [a1 b2] OK"]);
  });

  it("end a read at its error (XB-12, XB-13, XB-14, XB-26)", () => {
    const seen = expectTable(tables.failedRead, {
      slave: memoryWith(1, 0, "READ"),
      run: (test) => test.send(0, read(0x80ee)),
    });
    expect(seen).toEqual(["READ 80ee [--] ERROR"]);
  });

  it("serve master 0 first, while master 1 keeps asking (XB-5, XB-6, XB-27)", () => {
    const seen = expectTable(tables.contention, {
      config: { numMasters: 2 },
      run: (test) => all(test.send(0, write(0xc000, [0x5a])), test.send(1, read(0xc000))),
    });
    expect(seen).toEqual(["WRITE c000 [5a] OK", "READ c000 [5a] OK"]);
  });

  it("go idle in reset, and only the bytes before it are stored (XB-16, XB-17, XB-28)", () => {
    const seen = expectTable(tables.resetInWrite, {
      *run(test) {
        yield* all(test.send(0, write(0xc010, [0x11, 0x22, 0x33, 0x44])), test.resetAt(100));
        yield* test.send(0, read(0xc010, 4, 5));
      },
    });
    expect(seen[0]).toBe("WRITE c010 [11 22 -- --] RESET");
    expect(seen[1]).toMatch(/^READ c010 \[11 22 (?!33).. (?!44)..\] OK$/);
  });

  it("overlap three transfers when pipelined (XB-19, XB-20, XB-21, XB-22, XB-23, XB-29)", () => {
    const seen = expectTable(tables.pipeline, {
      config: { numMasters: 2, numSlaves: 2, pipelined: true },
      connect({ env }: BusTest) {
        env.setSlaveAddressMap("slaves[0]", 0x8000, 0xbfff);
        env.setSlaveAddressMap("slaves[1]", 0xc000, 0xffff);
        env.slaves[0]!.sequencer!.defaultSequence = memoryWith(1);
      },
      run: (test) =>
        all(
          test.send(0, write(0x8000, [0xa1, 0xb2]), write(0xc000, [0xc3], 1)),
          test.send(1, read(0x8001, 1, 1)),
        ),
    });
    expect(seen).toEqual(["WRITE 8000 [a1 b2] OK", "READ 8001 [b2] OK", "WRITE c000 [c3] OK"]);
  });
});
