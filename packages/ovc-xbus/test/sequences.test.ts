import { NO_ERROR, type XbusMasterSequence } from "@ovm-ts/ovc-xbus";
import * as library from "@ovm-ts/ovc-xbus/sequences";
import type { Inline } from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { describeAll, memoryWith, read, runBus, runClean, write, type Scenario } from "./bench.ts";

function runSequence<S extends XbusMasterSequence>(
  type: new () => S,
  inline?: Inline<S>,
  scenario: Scenario = {},
) {
  let sequence!: S;
  const outcome = runBus({
    ...scenario,
    *run(test) {
      sequence = new type();
      sequence.randomize(inline);
      yield* sequence.start(test.env.masters.at(-1)!.sequencer!);
    },
  });
  return { ...outcome, sequence, transfers: outcome.top.transfers };
}

describe("the master sequences", () => {
  it.for([
    [1, library.ReadByteSeq, library.WriteByteSeq],
    [2, library.ReadHalfWordSeq, library.WriteHalfWordSeq],
    [4, library.ReadWordSeq, library.WriteWordSeq],
    [8, library.ReadDoubleWordSeq, library.WriteDoubleWordSeq],
  ] as const)(
    "read and write %i bytes at startAddr, and keep the response (XB-41)",
    ([size, Read, Write]) => {
      const where = { startAddr: 0x1234, transmitDel: 4 };
      const common = { addr: 0x1234, size, beginTime: 110 };
      const reading = runSequence<library.SingleTransferSeq>(Read, where);
      expect(reading.transfers).toMatchObject([
        { ...common, readWrite: "READ", data: reading.sequence.rsp.data },
      ]);

      const writing = runSequence<library.SingleTransferSeq>(Write, where);
      const data = Array.from(
        { length: size },
        (_, i) => Reflect.get(writing.sequence, `data${i}`) as number,
      );
      expect(writing.transfers).toMatchObject([{ ...common, readWrite: "WRITE", data }]);
      expect(writing.sequence.rsp).toMatchObject({ data, errorPos: NO_ERROR });
    },
  );

  it("keep their counts and delays within bounds (XB-41)", () => {
    const incr = new library.IncrReadByteSeq().seed(1);
    const single = new library.ReadByteSeq().seed(1);
    expect([19, 20].map((count) => incr.tryRandomize({ count }))).toEqual([true, false]);
    expect([10, 11].map((incrTransmitDel) => incr.tryRandomize({ incrTransmitDel }))).toEqual([
      true,
      false,
    ]);
    expect([10, 11].map((transmitDel) => single.tryRandomize({ transmitDel }))).toEqual([
      true,
      false,
    ]);
  });

  it.for([
    ["READ", library.IncrReadByteSeq],
    ["WRITE", library.IncrWriteByteSeq],
  ] as const)(
    "%s upward a byte at a time, with the same delay before each (XB-41)",
    ([readWrite, type]) => {
      const { transfers } = runSequence<InstanceType<typeof type>>(type, {
        count: 3,
        startAddress: 0xfffe,
        incrTransmitDel: 2,
      });
      expect(transfers).toMatchObject([
        { readWrite, size: 1, addr: 0xfffe, beginTime: 90 },
        { readWrite, size: 1, addr: 0xffff, beginTime: 160 },
        { readWrite, size: 1, addr: 0x0000, beginTime: 230 },
      ]);
    },
  );

  it("read, write and read three different stretches (XB-41)", () => {
    const { transfers } = runSequence(library.IncrReadWriteReadSeq);
    const firsts = transfers.filter(({ addr }, i) => addr - 1 !== transfers[i - 1]?.addr);
    expect(firsts.map(({ readWrite }) => readWrite)).toEqual(["READ", "WRITE", "READ"]);
    expect(new Set(firsts.map(({ addr }) => addr)).size).toBe(3);
  });

  it("add 1 to a byte, modulo 256, at 0012 or where they are told (XB-41)", () => {
    class Full extends library.SlaveMemorySeq {
      protected override readonly memory = new Map([
        [0x12, 0xff],
        [0x99, 0x07],
      ]);
    }
    const seen = (inline?: { addrCheck: number }): string[] =>
      describeAll(runSequence(library.ReadModifyWriteSeq, inline, { slave: Full }).transfers);
    expect(seen()).toEqual(["READ 0012 [ff] OK", "WRITE 0012 [00] OK", "READ 0012 [00] OK"]);
    expect(seen({ addrCheck: 0x99 }).at(-1)).toBe("READ 0099 [08] OK");
  });

  it("report a byte that does not read back, unless a transfer failed (XB-41)", () => {
    const errorsWith = (slave: Scenario["slave"]): string[] =>
      runSequence(library.ReadModifyWriteSeq, {}, { slave }).errors;
    expect(errorsWith(library.SimpleResponseSeq)).toContain("ERR_RMW");
    expect(errorsWith(memoryWith(0, 0))).toEqual([]);
  });

  it("loop as often as the sequencer's setting says, on addresses of that master's own (XB-41)", () => {
    expect(runSequence(library.LoopReadModifyWriteSeq).transfers).toEqual([]);
    const { transfers } = runSequence(
      library.LoopReadModifyWriteSeq,
      {},
      {
        config: { numMasters: 3 },
        build: (test) => test.setConfig("*[2].sequencer", "loop_read_modify_write_seq.itr", 5),
      },
    );
    const written = transfers
      .filter(({ readWrite }) => readWrite === "WRITE")
      .map(({ addr }) => addr);
    expect(written).toEqual([0x0014, 0x4014, 0x8014, 0xc014, 0x0014]);
  });

  it("keep the test going when they are a sequencer's default", () => {
    const { top } = runClean({
      connect: (test) =>
        void Object.assign(test.sequencer(), { count: -1, defaultSequence: "r8_w8_r4_w4_seq" }),
    });
    expect(top.transfers.map(({ size }) => size)).toEqual([8, 8, 4, 4]);
  });
});

describe("the slave sequences", () => {
  it("answer with random data and waits, and no error (XB-42)", () => {
    const { transfers } = runClean({
      slave: library.SimpleResponseSeq,
      run: (test) => test.send(0, read(0, 8), read(8, 8), write(0, [1, 2])),
    }).top;
    expect(transfers.map(({ status }) => status)).toEqual(["OK", "OK", "OK"]);
    expect(new Set(transfers.flatMap(({ data }) => data)).size).toBeGreaterThan(12);
    expect(new Set(transfers.flatMap(({ waitState }) => waitState)).size).toBeGreaterThan(6);
  });

  it("act as a memory with two waits a byte, whose unwritten bytes are random and stay (XB-42)", () => {
    const [first, , second] = runClean({
      slave: library.SlaveMemorySeq,
      run: (test) => test.send(0, read(0, 8), write(2, [1, 2]), read(0, 8)),
    }).top.transfers;
    expect(new Set(first!.data).size).toBeGreaterThan(4);
    expect(second!.data).toEqual(first!.data.toSpliced(2, 2, 1, 2));
    expect(second!.waitState).toEqual([2, 2, 2, 2, 2, 2, 2, 2]);
  });
});
