import { define, Test } from "@ovm-ts/core";
import { all, delay, type Signal, type Task } from "@ovm-ts/kernel";
import { uint } from "@ovm-ts/random";
import { AxiStreamScoreboard, AxiStreamSink, AxiStreamSource, RandomFrames } from "../src/index.ts";

/** Back-to-back beats, with no pause at either end. */
export class FullRateTest extends Test {
  frames = 200;
  readonly source = AxiStreamSource.create("source", this);
  readonly sink = AxiStreamSink.create("sink", this);
  readonly scoreboard = AxiStreamScoreboard.create("scoreboard", this);

  static {
    define(this, { name: "test_full_rate", fields: { frames: uint(32) } });
  }

  override build(): void {
    super.build();
    this.setConfig("*.monitor", "maxWaitCycles", 100);
    this.setConfig("*.monitor", "requirePacked", true);
    this.setConfig(AxiStreamScoreboard, "scoreboard", "strictOrder", true);
    // Time for anything that should not come out to do so.
    this.setDrainTime(200);
  }

  override connect(): void {
    this.source.monitor.frames.connect(this.scoreboard.expected);
    this.sink.monitor.frames.connect(this.scoreboard.actual);
    this.source.monitor.resets.connect(this.scoreboard.resets);
  }

  override *run(): Task {
    this.raiseObjection();
    yield* this.reset();
    yield* this.stimulate();
    yield* this.scoreboard.drain(10_000);
    this.dropObjection();
  }

  protected *reset(): Task {
    const resetn = this.requireConfig<Signal>("resetn");
    resetn.set(0);
    yield* delay(30);
    resetn.set(1);
  }

  protected *stimulate(): Task {
    const sequence = RandomFrames.create("frames");
    sequence.count = this.frames;
    yield* sequence.start(this.source.sequencer);
  }
}

/** Pauses at both ends, so that the FIFO both fills and empties. */
export class RandomTest extends FullRateTest {
  static {
    define(this, { name: "test_random" });
  }

  override build(): void {
    super.build();
    this.setConfig("source.driver", "idlePercent", 30);
    this.setConfig("sink.driver", "stallPercent", 30);
  }
}

/** Resets the FIFO in the middle of traffic. */
export class ResetTest extends RandomTest {
  static {
    define(this, { name: "test_reset" });
  }

  protected override *stimulate(): Task {
    yield* all(super.stimulate(), this.#resetAtRandom());
  }

  *#resetAtRandom(): Task {
    for (let i = 0; i < 3; i++) {
      yield* delay(10 * this.random.int(20, 60));
      yield* this.reset();
    }
  }
}
