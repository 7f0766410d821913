import { define } from "@ovm-ts/core";
import { range, type Task } from "@ovm-ts/kernel";
import { rand, soft, uint } from "@ovm-ts/random";
import { Sequence } from "@ovm-ts/seq";
import { AxiStreamFrame } from "./frame.ts";

export class RandomFrames extends Sequence<AxiStreamFrame> {
  count = 10;

  static {
    define(this, {
      name: "axi_stream_random_frames",
      fields: { count: rand(uint(32)) },
      constraints: { few: (t) => soft(t.count.inside(range(1, 20))) },
    });
  }

  override *body(): Task {
    for (let i = 0; i < this.count; i++) yield* this.do(AxiStreamFrame);
  }
}
