import { define, Test } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { uint } from "@ovm-ts/random";
import { getReportServer } from "@ovm-ts/reporting";
import { Sequence } from "@ovm-ts/seq";
import { AluEnv } from "./env.ts";
import { Operation } from "./transactions.ts";

class RandomOperations extends Sequence<Operation> {
  count = 0;

  override *body(): Task {
    for (let i = 0; i < this.count; i++) yield* this.do(Operation);
  }
}

export class StreamTest extends Test {
  items = 10_000;
  env!: AluEnv;

  static {
    define(this, { name: "test_stream", fields: { items: uint(32) } });
  }

  override build(): void {
    super.build();
    this.env = AluEnv.create("env", this);
    // Long enough for the last results to leave the pipeline, however often the sink stalls.
    this.setDrainTime(500);
    getReportServer().maxQuitCount = 10;
  }

  override *run(): Task {
    this.raiseObjection();
    const sequence = RandomOperations.create("operations");
    sequence.count = this.items;
    yield* sequence.start(this.env.sequencer);
    this.dropObjection();
  }

  override check(): void {
    const { checked } = this.env.scoreboard;
    if (checked !== this.items)
      this.reportError("COUNT", `${checked} of ${this.items} were checked`);
  }
}
