import { Component, recordLog, runTest, Test } from "@ovm-ts/core";
import type { RecordingOptions, Transaction } from "@ovm-ts/core";
import { delay, type Task } from "@ovm-ts/kernel";
import { describe, expect, it } from "vitest";
import { bench } from "../objects/bench.ts";
import { Transfer } from "./transfer.ts";

class Driver extends Component {
  readonly calls: string[] = [];

  override doAcceptTr(transaction: Transaction): void {
    this.calls.push(`accept ${transaction.name}`);
  }

  override doBeginTr(transaction: Transaction, stream: string, handle: number): void {
    this.calls.push(`begin ${transaction.name} ${stream} ${handle}`);
  }

  override doEndTr(transaction: Transaction, handle: number): void {
    this.calls.push(`end ${transaction.name} ${handle}`);
  }
}

function drive(
  detail: "NONE" | "FULL",
  body: (driver: Driver) => Task,
  options?: RecordingOptions,
) {
  const { sim } = bench();
  const lines: string[] = [];
  recordLog((line) => lines.push(line.trimEnd()), { simulation: sim, ...options });
  const driver = sim.enter(() => new Driver("driver", null));
  driver.recordingDetail = detail;
  sim.run({ until: sim.spawn(() => body(driver)) });
  sim.close();
  return { lines, calls: driver.calls };
}

function* oneTransfer(driver: Component, handle: number): Task {
  const t = new Transfer("t");
  driver.acceptTr(t);
  yield* delay(10);
  expect(driver.beginTr(t)).toBe(handle);
  yield* delay(20);
  t.addr = 0x1f;
  driver.endTr(t);
  t.addr = 0;

  expect([t.acceptTime, t.beginTime, t.endTime]).toEqual([0, 10, 30]);
  expect(t.eventPool.get("end").isOn).toBe(true);
  const events = [...driver.eventPool].map(([name, e]) => [name, e.triggerTime, e.triggerData]);
  expect(events).toEqual([
    ["accept_tr", 0, t],
    ["begin_tr", 10, t],
    ["end_tr", 30, t],
  ]);
}

describe("a component", () => {
  const record = "#1 10..30 driver/main: t (transfer) {addr='h1f accept_time=0}";

  it("stamps and triggers with recording off, and gives handle 0 and no record (REC-3)", () => {
    expect(drive("NONE", (driver) => oneTransfer(driver, 0))).toEqual({
      lines: [],
      calls: ["accept t"],
    });
  });

  it("with recording on, calls its hooks and captures the fields at the end (REC-3)", () => {
    expect(drive("FULL", (driver) => oneTransfer(driver, 1))).toEqual({
      lines: [record],
      calls: ["accept t", "begin t main 1", "end t 1"],
    });
  });

  it("is recorded, and its hooks left alone, when all components are (REC-3)", () => {
    expect(drive("NONE", (driver) => oneTransfer(driver, 1), { allComponents: true })).toEqual({
      lines: [record],
      calls: ["accept t"],
    });
  });

  it("gives records their stream, label and parent (REC-3)", () => {
    const { lines } = drive("FULL", function* (driver) {
      const [burst, beat] = [new Transfer("burst"), new Transfer("beat")];
      driver.beginChildTr(beat, driver.beginTr(burst, "bursts", "first one"), "beats");
      yield* delay(5);
      driver.endTr(beat);
      driver.endTr(burst);
      expect(() => driver.beginChildTr(beat, 99)).toThrow("handle 99, which no record has");
    });
    expect(lines).toEqual([
      "#2 0..5 driver/beats: beat (transfer) child of #1 {addr='h0}",
      `#1 0..5 driver/bursts: burst (transfer) "first one" {addr='h0}`,
    ]);
  });

  it("logs errors and events as instants, only while it is recording (REC-3)", () => {
    function* instants(driver: Driver): Task {
      yield* delay(5);
      const handles = [
        driver.recordErrorTr("bus", new Transfer(), "parity"),
        driver.recordEventTr(),
      ];
      expect(handles).toEqual(driver.recordingDetail === "NONE" ? [0, 0] : [1, 2]);
    }
    expect(drive("NONE", instants).lines).toEqual([]);
    expect(drive("FULL", instants).lines).toEqual([
      "#1 5 driver/bus: parity (error) {addr='h0}",
      "#2 5 driver/main: event_tr (event) {}",
    ]);
  });

  it("marks a record unfinished when its transaction begins again (REC-3)", () => {
    const { lines } = drive("FULL", function* (driver) {
      const t = new Transfer("t");
      driver.beginTr(t);
      yield* delay(5);
      driver.beginTr(t);
      driver.endTr(t);
    });
    expect(lines).toEqual([
      "#1 0..5 driver/main: t (transfer) unfinished {addr='h0}",
      "#2 5..5 driver/main: t (transfer) {addr='h0}",
    ]);
  });

  it("refuses to end a record before its beginning", () => {
    const backwards = function* (driver: Driver): Task {
      const t = new Transfer("t");
      driver.beginTr(t, "main", "", 10);
      driver.endTr(t);
    };
    expect(() => drive("FULL", backwards)).toThrow("t cannot end at 0: it began at 10");
  });

  it("can be configured to record, and with no recording started reports its records (REC-3)", () => {
    class Recorded extends Test {
      override *run(): Task {
        this.raiseObjection();
        yield* oneTransfer(this, 1);
        this.beginTr(new Transfer("open"));
        this.dropObjection();
      }
    }
    const log: string[] = [];
    const settings = ["ovm_test_top.recording_detail=FULL"];
    expect(runTest(Recorded, { settings, output: (line) => log.push(line) }).passed).toBe(true);
    expect(log.filter((line) => line.includes("reporter [RECORD]"))).toEqual([
      `OVM_INFO @ 30: reporter [RECORD] ${record.replace("driver", "ovm_test_top")}`,
      expect.stringContaining("#2 30..30 ovm_test_top/main: open (transfer) unfinished"),
    ]);
  });
});
