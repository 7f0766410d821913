import { runTest, Test } from "@ovm-ts/core";
import { XbusMasterSequencer, XbusSlaveSequencer } from "@ovm-ts/ovc-xbus";
import { expect, it } from "vitest";

function libraries(): string[][] {
  let names: string[][] = [];
  class Look extends Test {
    override build(): void {
      const sequencers = [
        XbusMasterSequencer.create("m", this),
        XbusSlaveSequencer.create("s", this),
      ];
      names = sequencers.map(({ sequenceNames }) => sequenceNames.slice(2));
    }
  }
  runTest(Look, { output() {} });
  return names;
}

it("fills the sequence libraries only once their subpath is imported (XB-41, XB-42)", async () => {
  expect(libraries()).toEqual([["ovm_simple_sequence"], ["simple_response_seq"]]);

  await import("@ovm-ts/ovc-xbus/sequences");
  const sizes = ["byte", "half_word", "word", "double_word"];
  expect(libraries()).toEqual([
    [
      "ovm_simple_sequence",
      ...sizes.map((size) => `read_${size}_seq`),
      ...sizes.map((size) => `write_${size}_seq`),
      "incr_read_byte_seq",
      "incr_write_byte_seq",
      "incr_read_write_read_seq",
      "r8_w8_r4_w4_seq",
      "read_modify_write_seq",
      "loop_read_modify_write_seq",
    ],
    ["simple_response_seq", "slave_memory_seq"],
  ]);
});
