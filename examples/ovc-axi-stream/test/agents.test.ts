import { totalCoverage } from "@ovm-ts/coverage";
import { delay, fork, Simulation } from "@ovm-ts/kernel";
import { Sequence } from "@ovm-ts/seq";
import { AnalysisImp } from "@ovm-ts/tlm";
import { AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource } from "ovc-axi-stream";
import { describe, expect, it } from "vitest";
import { runOnBus } from "./support.ts";

const fieldsOf = ({ data, id, dest, user }) => ({ data, id, dest, user });

/** Runs `body` as a virtual sequence over a source that feeds a sink. */
function loopBack(body, options = {}) {
  const received = [];
  /** A letter for each edge: Transfer, Wait, Ready or Idle. */
  let cycles = "";
  const result = runOnBus({
    ...options,
    build(test) {
      const seen = new AnalysisImp("seen", test, { write: (f) => received.push(fieldsOf(f)) });
      const source = AxiStreamSource.create("source", test);
      return { source, sink: AxiStreamSink.create("sink", test), seen };
    },
    connect: ({ sink, seen }) => sink.monitor.frames.connect(seen),
    *run({ source }, wires) {
      fork(function* () {
        for (;;) {
          yield* wires.clk.posedge;
          cycles += "IRWT"[2 * wires.tvalid.value + (wires.tready?.value ?? 1)];
        }
      });
      class Traffic extends Sequence {
        override body() {
          return body(this, { sequencer: source.sequencer }, wires);
        }
      }
      yield* new Traffic().start(null);
    },
  });
  return { ...result, received, cycles };
}

function randomTraffic(count, options, inline?) {
  const sent = [];
  const result = loopBack(function* (sequence, on) {
    for (let i = 0; i < count; i++) {
      sent.push(fieldsOf(yield* sequence.do(AxiStreamFrame, inline, on)));
    }
  }, options);
  return { ...result, sent };
}

const sending = (fields) =>
  function* (sequence, on) {
    yield* sequence.send(Object.assign(new AxiStreamFrame(), fields), on);
  };

const sidebands = { idWidth: 2, destWidth: 3, userWidth: 4 };
const pauses = ["source.driver.idle_percent=40", "sink.driver.stall_percent=40"];

describe("a source and a sink", () => {
  it.each([
    ...[8, 24, 32, 40, 64, 512, 1024].map((dataWidth) => ({ dataWidth, ...sidebands })),
    { idWidth: 32, destWidth: 32, userWidth: 256 },
    { dataWidth: 24, hasKeep: false, userWidth: 1 },
    { dataWidth: 32, hasLast: false, userWidth: 1 },
    { hasKeep: false, hasLast: false, hasReady: false, reset: undefined },
  ])("carry random frames unchanged over %j", (shape) => {
    const settings = shape.hasReady === false ? [] : pauses;
    const { errors, sent, received } = randomTraffic(25, { shape, settings });
    expect([errors, received.length]).toEqual([[], 25]);
    expect(received).toEqual(sent);
  });

  it("reach every coverage bin", () => {
    const shape = { dataWidth: 32, ...sidebands };
    const coverageAfter = (count) =>
      totalCoverage(randomTraffic(count, { shape, settings: pauses }).simulation);
    expect(coverageAfter(2)).toBeLessThan(70);
    expect(coverageAfter(300)).toBe(100);
  });

  it.each([
    [[], /^RT{40}$/],
    [["source.driver.idle_percent=100", "source.driver.max_idle_cycles=1"], /^R(RT){40}$/],
    [["source.driver.idle_percent=100"], /^R(R{1,4}T){40}$/],
    [["sink.driver.stall_percent=100", "sink.driver.max_stall_cycles=1"], /^IT(WT){39}$/],
    [["sink.driver.stall_percent=100"], /^IW{0,3}T(W{1,4}T){39}$/],
    [["sink.driver.waits_for_valid=1"], /^I(WT){40}$/],
  ])("pace 40 beats as %j says", (settings, pattern) => {
    const { passed, cycles } = randomTraffic(20, { settings }, { data: [1, 2, 3] });
    expect([passed, cycles]).toEqual([true, expect.stringMatching(pattern)]);
  });

  it("abandon a frame at a reset, and go on with the next", () => {
    const { errors, received } = loopBack(function* (sequence, on, { reset }) {
      fork(function* () {
        yield* delay(30);
        reset.set(1);
        yield* delay(20);
        reset.set(0);
      });
      yield* sequence.do(AxiStreamFrame, (t) => t.data.length.eq(100), on);
      yield* sequence.do(AxiStreamFrame, { data: [7] }, on);
    });
    expect([errors, received.map(({ data }) => data)]).toEqual([[], [[7]]]);
  });

  it("drive nothing when they are passive", () => {
    const { passed, cycles } = loopBack(() => delay(30), { settings: ["*.is_active=PASSIVE"] });
    expect([passed, cycles]).toEqual([true, "III"]);
  });

  it.each([
    [{}, { data: [] }, "it has no data"],
    [{}, { data: [256] }, "its data are not all bytes"],
    [{ hasLast: false }, { data: [1, 2, 3] }, "there is no tlast"],
    [{ hasKeep: false }, { data: [1, 2, 3] }, "there is no tkeep"],
    [sidebands, { data: [1], user: [1n, 2n] }, "has 2 values of user"],
    [sidebands, { data: [1], user: [16n] }, "16 does not fit the 4 bits of tuser"],
    [sidebands, { data: [1], id: 4 }, "4 does not fit the 2 bits of tid"],
    [{}, { data: [1], dest: 1 }, "1 does not fit the 0 bits of tdest"],
  ])("refuse a frame that does not fit (%#)", (shape, fields, reason) => {
    const { errors, log, received } = loopBack(sending(fields), { shape });
    expect([errors, log, received]).toEqual([
      ["FRAME_MISFIT"],
      expect.stringContaining(reason),
      [],
    ]);
  });

  it.each([
    [{}, "source.driver.idle_percent=101", "Give 0 to 100 percent"],
    [{}, "sink.driver.max_stall_cycles=0", "at least 1 cycle"],
    [{ hasReady: false }, "sink.driver.stall_percent=1", "its bus has no tready"],
  ])("refuse a knob that cannot work (%#)", (shape, setting, reason) => {
    const { passed, log } = loopBack(sending({ data: [1] }), { shape, settings: [setting] });
    expect([passed, log]).toEqual([false, expect.stringContaining(reason)]);
  });
});

describe("a bus", () => {
  it.each([
    [{ tdata: 12 }, /has 12 bits, but tdata must have a multiple of 8/],
    [{ tkeep: 4 }, /tkeep must have 2, one for each byte/],
    [{ tlast: 2 }, /tlast must have 1/],
    [{ tid: 33 }, /tid must have 32 or fewer/],
    [{ tlats: 1 }, /no signal "tlats".*"tlast"/],
    [{ clk: undefined }, /needs clk/],
    [{ reset: 1, resetn: 1 }, /reset or resetn/],
  ])("refuses signals of the widths %j", (widths, message) => {
    const sim = new Simulation();
    const signals = Object.entries({ clk: 1, tvalid: 1, tdata: 16, ...widths }).map(
      ([name, width]) => [name, width && sim.signal(name, { width })],
    );
    expect(() => new AxiStreamBus(Object.fromEntries(signals))).toThrow(message);
  });
});
