import { all } from "@ovm-ts/kernel";
import type { XbusStatus, XbusTransfer } from "@ovm-ts/ovc-xbus";
import { AnalysisImp } from "@ovm-ts/tlm";
import { describe, expect, it } from "vitest";
import { describeAll, mapEvenly, memoryWith, read, replay, runClean, write } from "./bench.ts";
import type { Scenario } from "./bench.ts";
import * as tables from "./tables.ts";

const changed = (rows: tables.Row[], cycle: number, change: Partial<tables.Row>): tables.Row[] =>
  rows.with(cycle - 1, { ...rows[cycle - 1]!, ...change });

const monitorsOnly: Scenario = { config: { intfChecksEnable: false } };

describe("the monitors", () => {
  it("each publish and sign their own share, in objects of their own (XB-36)", () => {
    let seen: XbusTransfer[][] = [];
    const { top } = runClean({
      config: { numMasters: 2, numSlaves: 2 },
      connect(test) {
        mapEvenly(test);
        const agents = [...test.env.masters, ...test.env.slaves];
        seen = agents.map(({ monitor }) => test.collect(monitor.itemCollectedPort));
      },
      run: (test) => all(test.send(0, write(0x8000, [1])), test.send(1, write(0, [2]))),
    });
    const summary = (t: XbusTransfer): string =>
      `${t.data[0]} ${t.master}>${t.slave} ${t.beginTime}-${t.endTime}`;
    expect([top.transfers, ...seen].map((list) => list.map(summary))).toEqual([
      ["1 masters[0]>slaves[1] 70-90", "2 masters[1]>slaves[0] 100-120"],
      ["1 masters[0]> 70-90"],
      ["2 masters[1]> 100-120"],
      ["2 >slaves[0] 110-120"],
      ["1 >slaves[1] 80-90"],
    ]);
    expect(new Set([top.transfers, ...seen].flat()).size).toBe(6);
    expect(top.env.busMonitor!.numTransactions).toBe(2);
  });

  it("follow a bus on which every part is the design's (XB-31, XB-36)", () => {
    const { top, errors } = replay(tables.pipeline, { config: { pipelined: true } });
    expect(errors).toEqual([]);
    expect(top.transfers).toMatchObject([
      {
        master: "masters[0]",
        readWrite: "WRITE",
        addr: 0x8000,
        data: [0xa1, 0xb2],
        waitState: [1, 1],
      },
      { master: "masters[1]", readWrite: "READ", addr: 0x8001, data: [0xb2], waitState: [1] },
      { master: "masters[0]", readWrite: "WRITE", addr: 0xc000, data: [0xc3], waitState: [0] },
    ]);
  });

  it("publish a transfer cut by reset only if its Address Phase had ended (XB-36)", () => {
    const published = (resetAt: number): string[] =>
      describeAll(
        runClean({ run: (test) => all(test.send(0, read(0)), test.resetAt(resetAt)) }).top
          .transfers,
      );
    expect([70, 80].map(published)).toEqual([[], ["READ 0000 [--] RESET"]]);
  });

  it("publish nothing of a malformed transfer (XB-36)", () => {
    for (const change of [{ rw: "11" }, { rw: "00" }, { addr: "800x" }, { size: "z1" }]) {
      expect(replay(changed(tables.slowWrite, 2, change), monitorsOnly).top.transfers).toEqual([]);
    }
  });

  it.for([
    ["ERR_SIZE", 2, { size: "x1" }],
    ["ERR_DATA_SIZE", 2, { size: "10" }],
    ["ERR_DATA_SIZE", 2, { size: "00" }],
    ["ERR_READ_OR_WRITE", 2, { rw: "11" }],
    ["ERR_UNMAPPED", 2, { addr: "9000" }],
  ] as const)(
    "report %s when cycle %i has %o, unless checksEnable is off (XB-40)",
    ([id, cycle, change]) => {
      const run = (checksEnable: boolean) =>
        replay(changed(tables.slowWrite, cycle, change), {
          ...monitorsOnly,
          build: (test) => test.setConfig("*", "checks_enable", checksEnable),
          connect: ({ env }) => env.setSlaveAddressMap("slaves[0]", 0x8000, 0x8fff),
        });
      const { errors, failures } = run(true);
      expect(errors).toEqual([id]);
      expect(failures[0]!.time).toBe(id === "ERR_DATA_SIZE" ? 120 : 80);
      expect(run(false).errors).toEqual([]);
    },
  );
});

describe("the state port", () => {
  function statesOf(rows: tables.Row[], pipelined = false): string {
    const states: string[] = [];
    replay(rows, {
      config: { pipelined },
      connect(test) {
        const write = ({ busState }: XbusStatus): void =>
          void states.push(`${test.simulation.now}:${busState}`);
        test.env.busMonitor!.statePort.connect(new AnalysisImp("states", test, { write }));
      },
    });
    // The replay begins and ends with a reset.
    expect(states.splice(0, 2)).toEqual(["10:RST_START", "60:RST_STOP"]);
    return states.filter((state) => parseInt(state) <= 60 + 10 * rows.length).join(" ");
  }

  it("tells of grants, addresses, bytes, NOPs and resets (XB-37)", () => {
    expect(statesOf(tables.idle)).toBe("80:NO_OP");
    expect(statesOf(tables.slowWrite)).toBe("70:ARBI 80:ADDR_PH 80:DATA_PH 100:DATA_PH");
    expect(statesOf(changed(tables.contention, 2, { rw: "11" }).slice(0, 3))).toBe(
      "70:ARBI 80:ADDR_PH_ERROR",
    );
    expect(statesOf(tables.resetInWrite)).toBe(
      "70:ARBI 80:ADDR_PH 80:DATA_PH 90:DATA_PH 100:DATA_PH 110:RST_START 140:RST_STOP",
    );
  });

  it("tells of the older transfer first when pipelined (XB-37)", () => {
    expect(statesOf(tables.pipeline, true)).toBe(
      "70:NO_OP 70:ARBI 80:ADDR_PH 80:DATA_PH 80:ARBI 100:DATA_PH 120:ADDR_PH 120:DATA_PH 120:ARBI " +
        "140:ADDR_PH 140:DATA_PH 150:NO_OP 160:NO_OP",
    );
  });
});

describe("coverage", () => {
  const oneWrite: Scenario = {
    slave: memoryWith(12, 3),
    run: (test) => test.send(0, write(0x0fff, [0x00, 0x1f, 0xff, 0x80])),
  };

  it("samples each transfer, and each byte that completed, in every monitor (XB-38)", () => {
    const { env } = runClean(oneWrite).top;
    for (const { covTrans, covTransBeat } of [
      env.busMonitor!,
      env.masters[0]!.monitor,
      env.slaves[0]!.monitor,
    ]) {
      const share = (hit: number, bins: number): unknown => expect.closeTo((100 * hit) / bins);
      const items = [covTrans!.figures(), covTransBeat!.figures()].flatMap((f) => [
        ...f.points,
        ...f.crosses,
      ]);
      expect(Object.fromEntries(items.map(({ name, coverage }) => [name, coverage]))).toEqual({
        trans_start_addr: share(1, 16),
        trans_dir: share(1, 2),
        trans_size: share(1, 4),
        trans_addrXdir: share(1, 32),
        trans_dirXsize: share(1, 8),
        beat_addr: share(2, 16),
        beat_dir: share(1, 2),
        beat_data: share(2, 8),
        beat_wait: share(1, 11),
        beat_addrXdir: share(2, 32),
        beat_addrXdata: share(3, 128),
      });
    }
  });

  it("takes any other size as illegal (XB-38)", () => {
    const { errors } = replay([], {
      connect: ({ env }) => env.busMonitor!.covTrans!.sample(read(0, 3)),
    });
    expect(errors).toContain("ILLEGAL_BIN");
  });

  it("is left out, or paused, by coverageEnable (XB-32)", () => {
    const { env } = runClean({
      ...oneWrite,
      build: (test) => test.setConfig("env.bus_monitor", "coverage_enable", false),
      connect: ({ env }) => void (env.slaves[0]!.monitor.coverageEnable = false),
    }).top;
    expect(env.busMonitor!.covTrans).toBeUndefined();
    expect(env.slaves[0]!.monitor.covTrans!.coverage()).toBe(0);
    expect(env.masters[0]!.monitor.covTrans!.coverage()).toBeGreaterThan(0);
  });
});
