import { assertionResults } from "@ovm-ts/assertions";
import { all, delay } from "@ovm-ts/kernel";
import { describe, expect, it } from "vitest";
import { memoryWith, read, replay, runBus, runClean, write, type Scenario } from "./bench.ts";
import * as tables from "./tables.ts";

type TableName = Exclude<keyof typeof tables, "COLUMNS">;
type Change = Partial<tables.Row>;

/** Replays a table with one cycle, counted from 1, changed. Only the interface checks it. */
function errorsWith(
  name: TableName,
  cycle: number,
  change: Change,
  scenario: Scenario = {},
): string[] {
  const rows = tables[name].map((row, i) => (i + 1 === cycle ? { ...row, ...change } : row));
  return replay(rows, {
    ...scenario,
    config: { pipelined: name === "pipeline", ...scenario.config },
    build(test) {
      test.setConfig("*", "checksEnable", false);
      test.setConfig("scoreboard", "disableScoreboard", true);
    },
  }).errors;
}

const needFourStates: [string, TableName, number, Change][] = [
  ["ERR_ADDR_XZ", "slowWrite", 2, { addr: "80z0" }],
  ["ERR_SIZE_XZ", "contention", 2, { size: "0x" }],
  ["ERR_READ_XZ", "slowWrite", 2, { rw: "z1" }],
  ["ERR_WRITE_XZ", "failedRead", 2, { rw: "1x" }],
  ["ERR_WAIT_XZ", "slowWrite", 5, { wait: "z" }],
  ["ERR_ERROR_XZ", "slowWrite", 5, { err: "x" }],
  ["ERR_DATA_XZ", "contention", 3, { data: "5x" }],
  ["ERR_DATA_XZ", "contention", 6, { data: "zz" }],
  ["ERR_NOT_RELEASED", "slowWrite", 3, { addr: "8000" }],
  ["ERR_NOT_RELEASED", "slowWrite", 7, { wait: "0" }],
  ["ERR_NOT_RELEASED", "slowWrite", 2, { data: "a1" }],
  ["ERR_NOT_RELEASED", "pipeline", 10, { data: "c3" }],
  ["ERR_RESET_STATE", "resetInWrite", 6, { data: "33" }],
];

const needTwoStates: [string, TableName, number, Change][] = [
  ["ERR_READ_OR_WRITE", "slowWrite", 2, { rw: "11" }],
  ["ERR_NO_TRANSFER", "slowWrite", 2, { rw: "00" }],
  ["ERR_GRANT", "contention", 1, { gnt: "11" }],
  ["ERR_GRANT", "slowWrite", 1, { gnt: "10" }],
  ["ERR_GRANT", "idle", 3, { req: "01" }],
  ["ERR_GRANT", "contention", 3, { gnt: "10" }],
  ["ERR_GRANT", "pipeline", 4, { gnt: "00" }],
  ["ERR_START", "idle", 1, { start: "0" }],
  ["ERR_START", "idle", 3, { start: "x" }],
  ["ERR_START", "slowWrite", 6, { start: "1" }],
  ["ERR_START", "pipeline", 2, { start: "0" }],
  ["ERR_NOP", "idle", 2, { addr: "0100" }],
  ["ERR_NOP", "pipeline", 2, { bip: "1" }],
  ["ERR_BIP", "slowWrite", 3, { bip: "0" }],
  ["ERR_BIP", "slowWrite", 5, { bip: "1" }],
  ["ERR_DATA_HOLD", "slowWrite", 4, { data: "a2" }],
  ["ERR_ADDR_HOLD", "pipeline", 5, { addr: "8002" }],
  ["ERR_ERROR_WAIT", "failedRead", 4, { wait: "1" }],
  ["ERR_RESET_STATE", "resetInWrite", 7, { start: "1" }],
  ["ERR_RESET_STATE", "resetInWrite", 6, { gnt: "01" }],
];

const twoState: Scenario = { connect: ({ bus }) => void (bus.fourState = false) };

describe("the interface's assertions", () => {
  it.for(["idle", "slowWrite", "failedRead", "contention", "resetInWrite", "pipeline"] as const)(
    "accept the table %s (XB-39)",
    (name) => expect(errorsWith(name, 0, {})).toEqual([]),
  );

  it.for([...needFourStates, ...needTwoStates])(
    "report %s alone when, in %s, cycle %i has %o (XB-39)",
    ([id, ...change]) => expect(errorsWith(...change)).toEqual([id]),
  );

  it("leave out the checks for X and Z on a two-state simulator, keep the rest, and say so (XB-39)", () => {
    for (const [, ...change] of needFourStates) expect(errorsWith(...change, twoState)).toEqual([]);
    for (const [id, ...change] of needTwoStates)
      expect(errorsWith(...change, twoState)).toEqual([id]);
    expect(runClean(twoState).ids.TWO_STATE).toBe(1);
    expect(runClean({}).ids.TWO_STATE).toBeUndefined();
  });

  it("do not check the first cycle of a reset, or requests during it (XB-17)", () => {
    expect(errorsWith("resetInWrite", 5, { bip: "z", wait: "z", err: "z", data: "zz" })).toEqual(
      [],
    );
    expect(errorsWith("resetInWrite", 6, { req: "11" })).toEqual([]);
  });

  it("want five edges of reset at power-up, and three later (XB-16, XB-39)", () => {
    const short = ["ERR_SHORT_RESET_DURING_TEST"];
    expect(runBus({ resetUntil: 41, run: () => delay(100) }).errors).toEqual(short);
    expect(runBus({ resetUntil: 1, run: () => delay(100) }).errors).toContain(short[0]);
    expect(runBus({ run: (test) => test.resetAt(100, 2) }).errors).toEqual(short);
    expect(runBus({ run: (test) => test.resetAt(100, 3) }).errors).toEqual([]);
  });

  it("allow a byte exactly maxWaitCycles, and any number if that is 0 (XB-32, XB-39)", () => {
    const errorsAtLimit = (maxWaitCycles: number): string[] =>
      runBus({
        config: { maxWaitCycles },
        slave: memoryWith(4),
        run: (test) => test.send(0, read(0, 2)),
      }).errors;
    expect([3, 4, 0].map(errorsAtLimit)).toEqual([["ERR_STALL"], [], []]);
  });

  it("follow intfChecksEnable, as configured and as changed during the run (XB-32)", () => {
    const off: Scenario = { config: { intfChecksEnable: false } };
    expect(errorsWith("idle", 1, { start: "0" }, off)).toEqual([]);
    const { failures } = runBus({
      ...off,
      *run(test) {
        yield* test.resetAt(100, 1);
        yield* delay(100);
        test.env.intfChecksEnable = true;
        yield* test.resetAt(300, 1);
      },
    });
    expect(failures.map(({ id, time }) => [id, time])).toEqual([
      ["ERR_SHORT_RESET_DURING_TEST", 320],
    ]);
  });

  it("count covers only while intfCoverageEnable is on (XB-32)", () => {
    const contentions = (intfCoverageEnable: boolean): number | undefined => {
      const { simulation } = runClean({
        config: { numMasters: 2, intfCoverageEnable },
        run: (test) => all(test.send(0, read(0)), test.send(1, read(1))),
      });
      return assertionResults(simulation).find(({ name }) => name === "xbus.coverContention")
        ?.passes;
    };
    expect([true, false].map(contentions)).toEqual([1, 0]);
  });

  it("see a clash between two slaves that answer the same address (XB-1)", () => {
    const { errors } = runBus({
      config: { numSlaves: 2 },
      run: (test) => test.send(0, write(0, [1]), read(0x100, 8)),
    });
    expect(errors).toContain("ERR_DATA_XZ");
  });
});
