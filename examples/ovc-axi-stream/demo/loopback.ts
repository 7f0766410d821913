import { runTest, setConfig, Test } from "@ovm-ts/core";
import { clock, type Task } from "@ovm-ts/kernel";
import { Sequence } from "@ovm-ts/seq";
import { AxiStreamBus, AxiStreamFrame, RandomFrames } from "ovc-axi-stream";
import { AxiStreamScoreboard, AxiStreamSink, AxiStreamSource } from "ovc-axi-stream";

class Traffic extends Sequence<AxiStreamFrame> {
  override *body(): Task {
    yield* this.do(AxiStreamFrame, { data: [0xca, 0xfe], id: 3 });
    yield* this.do(AxiStreamFrame, (t) => t.data.length.eq(1500));
    yield* this.do(RandomFrames, { count: 20 });
  }
}

class LoopbackTest extends Test {
  readonly source = AxiStreamSource.create("source", this);
  readonly sink = AxiStreamSink.create("sink", this);
  readonly scoreboard = AxiStreamScoreboard.create("scoreboard", this);

  override connect(): void {
    this.source.monitor.frames.connect(this.scoreboard.expected);
    this.sink.monitor.frames.connect(this.scoreboard.actual);
  }

  override *run(): Task {
    this.raiseObjection();
    yield* Traffic.create("traffic").start(this.source.sequencer);
    yield* this.scoreboard.drain(1000);
    this.dropObjection();
  }
}

const { passed } = runTest(LoopbackTest, {
  setup(sim) {
    const clk = sim.signal("clk", { init: 0 });
    sim.spawn(clock(clk, 10));
    const bus = AxiStreamBus.create(sim, "axis", { clk, dataWidth: 128, idWidth: 2 });
    setConfig("*.source", "axiStream", bus);
    setConfig("*.sink", "axiStream", bus);
    setConfig("*.sink.driver", "stallPercent", 25);
  },
});
process.exitCode = passed ? 0 : 1;
