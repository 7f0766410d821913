import { expect, it } from "vitest";
import { run } from "./run.ts";

it("lets --set name another sequence than the class that the test chose (SEQ-2)", async () => {
  const settings = { "*.masters[0].sequencer.default_sequence": "r8_w8_r4_w4_seq" };
  const { failures, scoreboard } = await run({ test: "test_read_modify_write", settings });
  expect([failures, scoreboard]).toEqual([[], "12/0/12"]);
});

it("lets --set give a setting that a sequence reads during the run (XB-41)", async () => {
  const settings = { "*.masters[0].sequencer.loop_read_modify_write_seq.itr": "1" };
  const { failures, scoreboard } = await run({ test: "test_2m_4s", settings });
  expect([failures, scoreboard]).toEqual([[], "4/4/4"]);
});
