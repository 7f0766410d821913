import { Component, define, LinePrinter, recordLog, Transaction } from "@ovm-ts/core";
import { delay, type Task } from "@ovm-ts/kernel";
import { array, map, object, string, uint } from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { bench } from "../objects/bench.ts";
import { Link } from "../objects/packets.ts";
import { Transfer } from "./transfer.ts";

/** Runs `body` as a process, and gives the lines of the transaction log. */
function recordsOf(body: () => Task): string[] {
  const { sim } = bench();
  const lines: string[] = [];
  recordLog((line) => lines.push(line.trimEnd()), { simulation: sim });
  sim.run({ until: sim.spawn(body) });
  sim.close();
  return lines;
}

const times = (t: Transaction) => [t.acceptTime, t.beginTime, t.endTime];
const triggerTimes = (t: Transaction) =>
  ["accept", "begin", "end"].map((name) => t.eventPool.get(name).triggerTime);

function* live(transaction: Transaction): Task {
  yield* delay(1);
  transaction.acceptTr();
  yield* delay(1);
  transaction.beginTr();
  yield* delay(1);
  transaction.endTr();
}

describe("a transaction", () => {
  it("starts with no times, id or initiator, and an event pool of its own (REC-1)", () => {
    const t = new Transfer();
    expect([...times(t), t.transactionId, t.initiator]).toEqual([-1, -1, -1, -1, undefined]);
    expect(t.eventPool).toBe(t.eventPool);
    expect(t.eventPool).not.toBe(t.clone().eventPool);
  });

  it("is copied with its times and initiator, but not its id or events (REC-1)", () => {
    recordsOf(function* () {
      const source = new Transfer("t");
      source.initiator = new Component("driver", null);
      source.transactionId = 7;
      yield* live(source);
      const clone = source.clone();
      expect([...times(clone), clone.transactionId]).toEqual([1, 2, 3, -1]);
      expect(clone.initiator).toBe(source.initiator);
      expect(triggerTimes(clone)).toEqual([-1, -1, -1]);
      expect(clone.sprint(new LinePrinter({ reference: false }))).toBe(
        "t: (transfer) { addr: 'h0 accept_time: 1 begin_time: 2 end_time: 3 initiator: driver }",
      );

      expect(source.equals(new Transfer())).toBe(true);
      source.copy(new Transfer());
      expect([...triggerTimes(source), source.transactionId]).toEqual([1, 2, 3, 7]);
    });
  });

  it("stamps the time, calls the hook and then triggers the event, unrecorded too (REC-2)", () => {
    const calls: string[] = [];
    class Watched extends Transfer {
      #note(event: string, stamp: number): void {
        calls.push(`hook ${event} ${stamp} ${this.eventPool.get(event).isOn}`);
      }
      override doAcceptTr = () => this.#note("accept", this.acceptTime);
      override doBeginTr = () => this.#note("begin", this.beginTime);
      override doEndTr = () => this.#note("end", this.endTime);
    }
    const { sim } = bench();
    const t = new Watched();
    for (const event of ["accept", "begin", "end"]) {
      sim.spawn(function* () {
        yield* t.eventPool.get(event).waitTrigger();
        calls.push(`event ${event} ${sim.now}`);
      });
    }
    sim.spawn(live(t));
    sim.run();
    expect(calls.join(", ")).toBe(
      "hook accept 1 false, event accept 1, hook begin 2 false, event begin 2, " +
        "hook end 3 false, event end 3",
    );
  });

  it("has its events on for someone who asks for the pool only afterwards (REC-2)", () => {
    recordsOf(function* () {
      const t = new Transfer();
      yield* live(t);
      yield* t.eventPool.get("end").waitPtrigger();
      yield* t.eventPool.get("begin").waitOn();
      expect(triggerTimes(t)).toEqual([1, 2, 3]);
    });
  });

  it("takes a time other than now for the stamp, and triggers now (REC-2)", () => {
    recordsOf(function* () {
      const t = new Transfer();
      yield* delay(50);
      t.acceptTr(10);
      t.beginTr(20);
      t.endTr(30);
      expect([times(t), triggerTimes(t)]).toEqual([
        [10, 20, 30],
        [50, 50, 50],
      ]);
      expect(() => t.beginTr(-1)).toThrow("must be a number from 0 up");
    });
  });

  it("has a record of its own only while its recording is enabled (REC-2)", () => {
    const lines = recordsOf(function* () {
      const t = new Transfer("t");
      yield* live(t);
      t.enableRecording("bus");
      expect([t.isRecordingEnabled, t.beginTr()]).toEqual([true, 1]);
      yield* delay(5);
      t.addr = 0x1f;
      t.disableRecording();
      t.endTr();
      expect([t.isRecordingEnabled, t.beginTr()]).toEqual([false, 0]);
      t.endTr();
    });
    expect(lines).toEqual(["#1 3..8 bus: t (transfer) {addr='h1f accept_time=1}"]);
  });

  it("records arrays, keyed arrays, text and sub-objects, and ends on a cycle (OBJ-1, REC-2)", () => {
    class Frame extends Transaction {
      data = [1, 2];
      notes = new Map([["__proto__", "two\nlines"]]);
      link = new Link();
      static {
        define(this, {
          fields: { data: array(uint(8)), notes: map(string(), string()), link: object(Link) },
        });
      }
    }
    const lines = recordsOf(function* () {
      const frame = new Frame("f");
      frame.link.left = frame.link;
      frame.enableRecording("s");
      frame.beginTr();
    });
    expect(lines).toEqual([
      `#1 0..0 s: f (Frame) unfinished {data=['h1 'h2] notes={__proto__="two\\nlines"} ` +
        `link={value='h0 left=Link@2 right=<null>}}`,
    ]);
  });
});
