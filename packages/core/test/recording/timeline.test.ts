import { Component, recordTimeline, type Recording } from "@ovm-ts/core";
import { delay, fork, type SimulationOptions, type Task } from "@ovm-ts/kernel";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bench } from "../objects/bench.ts";
import { Transfer } from "./transfer.ts";

interface TraceEvent {
  ph: string;
  pid: number;
  tid: number;
  ts: number;
  name: string;
  id?: number;
  args: Record<string, unknown>;
}

/** Reads events as a viewer does: in order of time, with an end closing its track's open slice. */
function view(events: TraceEvent[]) {
  const nameOf = (kind: string, { pid, tid }: TraceEvent) =>
    events.find((e) => e.name === kind && e.pid === pid && (e.tid ?? tid) === tid)!.args.name;
  const track = (event: TraceEvent) =>
    `${nameOf("process_name", event)}/${nameOf("thread_name", event)}`;
  const slices: { track: string; name: string; from: number; to?: number; args?: object }[] = [];
  const open = new Map<number, (typeof slices)[number]>();
  const flows: Record<number, string[]> = {};
  for (const event of events.filter((e) => e.ph !== "M").sort((a, b) => a.ts - b.ts)) {
    const { ph, tid, ts, name, args } = event;
    if (ph === "i") slices.push({ track: track(event), name, from: ts, args });
    if (ph === "s" || ph === "f") (flows[event.id!] ??= []).push(open.get(tid)!.name);
    if (ph === "B") {
      expect(open.has(tid)).toBe(false);
      slices.push({ track: track(event), name, from: ts });
      open.set(tid, slices.at(-1)!);
    }
    if (ph === "E") {
      Object.assign(open.get(tid)!, { to: ts, args });
      open.delete(tid);
    }
  }
  expect(open.size).toBe(0);
  return { slices, flows: Object.values(flows) };
}

function timelineOf(
  body: (top: Component, recording: Recording) => Task,
  options?: SimulationOptions,
) {
  const { sim } = bench({ unit: "us", ...options });
  const pieces: string[] = [];
  const recording = recordTimeline((text) => pieces.push(text), {
    simulation: sim,
    allComponents: true,
  });
  sim.spawn(() => body(new Component("top", null), recording));
  sim.run();
  const piecesBeforeClose = pieces.length;
  sim.close();
  const file = JSON.parse(pieces.join(""));
  return { file, piecesBeforeClose, ...view(file.traceEvents) };
}

function* send(
  from: Component,
  name: string,
  length: number,
  stream?: string,
  parent = 0,
): Task<number> {
  const t = new Transfer(name);
  const handle = from.beginChildTr(t, parent, stream);
  yield* delay(length);
  from.endTr(t);
  return handle;
}

describe("the timeline", () => {
  it("is valid and versioned when nothing was recorded (REC-3)", () => {
    expect(timelineOf(function* () {}).file).toMatchObject({ traceEvents: [], formatVersion: 1 });
  });

  it("has a track for each stream of each component, with fields as arguments (REC-3)", () => {
    const { slices } = timelineOf(function* (top) {
      yield* send(top, 'a "quoted"\nname', 10, "reads");
      yield* send(top, "b", 10, "writes");
      yield* send(new Component("sub", top), "c", 10, "reads");
      top.recordErrorTr("reads", new Transfer(), "parity");
    });
    expect(slices).toMatchObject([
      { track: "top/reads", name: 'a "quoted"\nname', from: 0, to: 10, args: { addr: "'h0" } },
      { track: "top/writes", name: "b", from: 10, to: 20 },
      { track: "top.sub/reads", name: "c", from: 20, to: 30 },
      { track: "top/reads", name: "parity", from: 30, args: { addr: "'h0" } },
    ]);
  });

  it("counts microseconds, and keeps the exact times in the arguments (REC-3)", () => {
    const { slices } = timelineOf((top) => send(top, "a", 2.5) as Task, { unit: "ns" });
    expect(slices).toMatchObject([{ to: 0.0025, args: { $record: { begin: 0, end: 2.5 } } }]);
  });

  it("links a child to its parent, even one that has ended (REC-3)", () => {
    const { flows } = timelineOf(function* (top) {
      const parent = yield* send(top, "parent", 10);
      yield* send(top, "other", 10);
      const child = yield* send(top, "child", 10, "main", parent);
      yield* send(top, "grandchild", 10, "beats", child);
    });
    expect(flows).toEqual([
      ["parent", "child"],
      ["child", "grandchild"],
    ]);
  });

  it("shows any overlapping transactions of one stream with their true times (REC-3)", () => {
    const property = fc.property(fc.array(fc.tuple(fc.nat(10), fc.nat(10))), (spans) => {
      const { slices } = timelineOf(function* (top) {
        for (const [index, [from, length]] of spans.entries()) {
          fork(function* () {
            yield* delay(from);
            yield* send(top, String(index), length);
          });
        }
      });
      slices.sort((a, b) => Number(a.name) - Number(b.name));
      expect(slices.map(({ from, to }) => [from, to! - from])).toEqual(spans);
    });
    fc.assert(property, { seed: 1 });
  });

  it("closes and marks what is open at the end (REC-3)", () => {
    const { slices } = timelineOf(function* (top) {
      top.beginTr(new Transfer("open"));
      yield* send(top, "done", 10);
    });
    expect(slices).toMatchObject([
      { track: "top/main", to: 10, args: { addr: "'h0", $record: { unfinished: true } } },
      { track: "top/main (2)", name: "done" },
    ]);
    expect(slices[1]!.args).not.toHaveProperty("$record.unfinished");
  });

  it("can be stopped early, while transactions go on (REC-3)", () => {
    const { slices } = timelineOf(function* (top, recording) {
      fork(send(top, "cut", 10));
      yield* delay(4);
      recording.stop();
      yield* send(top, "later", 10);
    });
    expect(slices).toMatchObject([{ name: "cut", to: 4 }]);
  });

  it("is written while the simulation runs (REC-3)", () => {
    const { piecesBeforeClose, slices } = timelineOf(function* (top) {
      for (let i = 0; i < 1000; i++) yield* send(top, "t", 1);
    });
    expect(piecesBeforeClose).toBeGreaterThan(0);
    expect(slices).toHaveLength(1000);
  });
});
