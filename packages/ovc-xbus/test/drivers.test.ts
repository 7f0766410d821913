import { all, delay, fork, type Task } from "@ovm-ts/kernel";
import { NO_ERROR, XbusSlaveSequence, XbusTransfer } from "@ovm-ts/ovc-xbus";
import { SlaveMemorySeq } from "@ovm-ts/ovc-xbus/sequences";
import type { Constraint, Vars } from "@ovm-ts/random";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { describeAll, mapEvenly, memoryWith, read, runBus, runClean, write } from "./bench.ts";
import type { BusTest, Scenario } from "./bench.ts";

function responsesTo(items: XbusTransfer[], scenario: Scenario = {}): XbusTransfer[] {
  let responses: XbusTransfer[] = [];
  runClean({
    ...scenario,
    *run(test) {
      if (scenario.run) fork(scenario.run(test));
      responses = yield* test.send(0, ...items);
    },
  });
  return responses;
}

function requestTimes(stimulus: (test: BusTest) => Task<unknown>): number[] {
  const times: number[] = [];
  runClean({
    connect({ bus, simulation }) {
      bus.sigRequest.onChange(() => bus.sigRequest.is(1) && times.push(simulation.now));
    },
    run: stimulus,
  });
  return times;
}

const pipelined = { pipelined: true };

describe("the master driver", () => {
  it("asks after reset, then one edge after each transfer, plus the item's delay (XB-34)", () => {
    // The transfers end at 90 and 140.
    const times = requestTimes((test) => test.send(0, read(0), read(0), read(0, 1, 3)));
    expect(times).toEqual([60, 100, 180]);
  });

  it("takes an item that comes between edges at the next one (XB-34)", () => {
    const times = requestTimes(function* (test) {
      yield* delay(123);
      yield* test.send(0, read(0));
    });
    expect(times).toEqual([130]);
  });

  it("answers with a copy that has the item's ids and the outcome, not its plans (XB-30, XB-34)", () => {
    const item = Object.assign(read(0x10, 2), { waitState: [9, 9], errorPos: 0 });
    const [, response] = responsesTo([write(0x10, [1, 2]), item], { slave: memoryWith(3) });
    const { sequenceId, transactionId } = item;
    expect(response).toMatchObject({
      sequenceId,
      transactionId,
      addr: 0x10,
      data: [1, 2],
      waitState: [3, 3],
      errorPos: NO_ERROR,
      status: "OK",
    });
    expect(item).toMatchObject({ data: [], waitState: [9, 9], errorPos: 0 });
  });

  it("stops at an error: earlier bytes stand and the rest are dropped (XB-13, XB-30)", () => {
    const [, , failed, after] = responsesTo(
      [write(0, [9]), write(1, [9, 9]), write(0, [1, 2, 3, 4]), read(0, 2)],
      {
        slave: class extends SlaveMemorySeq {
          protected override timing(t: Vars<XbusTransfer>): Constraint {
            return [
              t.waitState.every((w) => w.eq(2)),
              t.errorPos.eq(t.size.eq(4).select(1, NO_ERROR)),
            ];
          }
        },
      },
    );
    expect(failed).toMatchObject({
      status: "ERROR",
      errorPos: 1,
      data: [1, 0, 0, 0],
      waitState: [2, 2, 0, 0],
    });
    expect(after!.data).toEqual([1, 9]);
  });

  it.for([
    ["its delay", 60, "[-- --] RESET"],
    ["arbitration", 80, "[-- --] RESET"],
    ["its Address Phase", 90, "[-- --] RESET"],
    ["its first byte", 100, "[-- --] RESET"],
    ["its last byte", 110, "[01 --] RESET"],
    ["the cycle after it", 120, "[01 02] OK"],
  ] as const)(
    "returns an item without a retry when reset comes in %s (XB-17, XB-34)",
    ([, time, outcome]) => {
      const responses = responsesTo([write(0, [1, 2], 2), write(8, [3])], {
        run: (test) => test.resetAt(time),
      });
      expect(describeAll(responses)).toEqual([`WRITE 0000 ${outcome}`, "WRITE 0008 [03] OK"]);
    },
  );

  it("returns all three stages of a pipeline at a reset, in order (XB-23, XB-34)", () => {
    const items = [1, 2, 3, 4].map((n) => write(n, [n, n]));
    const responses = responsesTo(items, { config: pipelined, run: (test) => test.resetAt(90) });
    expect(describeAll(responses)).toEqual([
      "WRITE 0001 [01 --] RESET",
      "WRITE 0002 [-- --] RESET",
      "WRITE 0003 [-- --] RESET",
      "WRITE 0004 [04 04] OK",
    ]);
  });

  it("moves a byte in every cycle when pipelined, and an error ends only its own transfer (XB-19, XB-23, XB-35)", () => {
    const { top } = runClean({
      config: pipelined,
      slave: memoryWith(0, 1),
      run: (test) => test.send(0, write(0, [5]), read(0), write(0, [6, 7]), read(0)),
    });
    expect(describeAll(top.transfers)).toEqual([
      "WRITE 0000 [05] OK",
      "READ 0000 [05] OK",
      "WRITE 0000 [06 --] ERROR",
      "READ 0000 [06] OK",
    ]);
    expect(top.transfers.map(({ endTime }) => endTime)).toEqual([90, 100, 120, 130]);
  });

  it("refuses a NOP, a bad size and missing data (XB-2, XB-7)", () => {
    for (const item of [
      new XbusTransfer(),
      read(0, 3),
      Object.assign(write(0, [1]), { size: 2 }),
    ]) {
      expect(runBus({ run: (test) => test.send(0, item) }).errors).toEqual(["ILLEGAL_ITEM"]);
    }
  });
});

describe("the slave driver", () => {
  it("waits as each byte's entry says, and leaves the outcome in its item, on reset too (XB-35)", () => {
    const items: XbusTransfer[] = [];
    class Scripted extends XbusSlaveSequence {
      protected override *answer({ readWrite, size }: XbusTransfer): Task {
        const plan = { readWrite, size, data: [0xaa, 0xbb], waitState: [0, 5], errorPos: NO_ERROR };
        items.push(yield* this.do(XbusTransfer, plan));
      }
    }
    const responses = responsesTo([write(0, [1, 2]), read(0x10, 2)], {
      slave: Scripted,
      run: (test) => test.resetAt(220),
    });
    const outcomes = [
      { data: [1, 2], waitState: [0, 5], errorPos: NO_ERROR, status: "OK" },
      { data: [0xaa, 0], waitState: [0, 2], errorPos: 1, status: "RESET" },
    ];
    expect(items).toMatchObject(outcomes);
    expect(responses).toMatchObject(outcomes);
  });

  it("refuses an answer that is late or is for another transfer (XB-35)", () => {
    const errorsOf = (lateBy: number, size: number): string[] => {
      class Careless extends XbusSlaveSequence {
        protected override *answer(): Task {
          yield* delay(lateBy);
          yield* this.do(XbusTransfer, { readWrite: "READ", size });
        }
      }
      return runBus({ slave: Careless, run: (test) => test.send(0, read(0)) }).errors;
    };
    expect(errorsOf(15, 1)).toContain("UNASKED_RESPONSE");
    expect(errorsOf(0, 2)).toEqual(["UNASKED_RESPONSE"]);
  });

  it("serves a whole burst that wraps from ffff to 0000 (XB-15)", () => {
    const responses = responsesTo(
      [write(0, [7]), write(0xffff, [1, 2]), read(0xfffe, 4), read(0)],
      {
        config: { numSlaves: 2 },
        connect: mapEvenly,
      },
    );
    expect(responses[2]!.data.slice(1, 3)).toEqual([1, 2]);
    expect(responses[3]!.data).toEqual([7]);
  });

  it("leaves an unmapped transfer stalled until reset (XB-15)", () => {
    let responses: XbusTransfer[] = [];
    const { errors } = runBus({
      config: { intfChecksEnable: false },
      connect: ({ env }) => env.setSlaveAddressMap("slaves[0]", 0, 0xff),
      *run(test) {
        [responses] = yield* all(test.send(0, read(0x100), write(0, [1])), test.resetAt(500));
      },
    });
    expect(errors).toEqual(["ERR_UNMAPPED"]);
    expect(describeAll(responses)).toEqual(["READ 0100 [--] RESET", "WRITE 0000 [01] OK"]);
    expect(responses[0]!.waitState).toEqual([15]);
  });
});

describe("any traffic", () => {
  const request = fc.record({
    addr: fc.integer({ min: 0, max: 7 }),
    size: fc.constantFrom(1, 2, 4, 8),
    isWrite: fc.boolean(),
    delay: fc.integer({ min: 0, max: 3 }),
  });
  const scenario = fc.record({
    scripts: fc.array(fc.array(request, { maxLength: 5 }), { minLength: 1, maxLength: 3 }),
    pipelined: fc.boolean(),
    waits: fc.integer({ min: 0, max: 2 }),
    errorPos: fc.integer({ min: 0, max: 9 }),
    resetAt: fc.integer({ min: 60, max: 400 }),
  });

  it("gets one response for each item, in order, which agrees with a plain memory (XB-13, XB-17, XB-23, XB-34)", () => {
    const property = fc.property(scenario, ({ scripts, pipelined, waits, errorPos, resetAt }) => {
      let nextByte = 0;
      const items = scripts.map((script) =>
        script.map(({ addr, size, isWrite, delay }) =>
          isWrite
            ? write(
                addr,
                Array.from({ length: size }, () => ++nextByte),
                delay,
              )
            : read(addr, size, delay),
        ),
      );
      let responses: XbusTransfer[][] = [];
      const { top } = runClean({
        config: { numMasters: items.length, pipelined },
        slave: memoryWith(waits, errorPos),
        *run(test) {
          fork(test.resetAt(resetAt));
          responses = yield* all(...items.map((list, n) => test.send(n, ...list)));
        },
      });

      // The scoreboard has compared what the monitors saw. What is left is that masters saw the same.
      const tookEffect = ({ status, errorPos }: XbusTransfer): boolean =>
        status !== "RESET" || errorPos > 0;
      responses.forEach((list, n) => {
        expect(list.map((r) => r.transactionId)).toEqual(
          items[n]!.map((item) => item.transactionId),
        );
        const seen = top.transfers.filter(({ master }) => master === `masters[${n}]`);
        expect(describeAll(list.filter(tookEffect))).toEqual(describeAll(seen.filter(tookEffect)));
        list.forEach(({ readWrite, data, completedBytes }, i) => {
          if (readWrite === "WRITE")
            expect(data.slice(0, completedBytes)).toEqual(
              items[n]![i]!.data.slice(0, completedBytes),
            );
        });
      });
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
