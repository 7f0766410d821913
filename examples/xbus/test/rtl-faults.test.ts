import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Bench } from "@ovm-ts/cli";
import { describeWith } from "@ovm-ts/test-support";
import { beforeAll, expect, it } from "vitest";
import demo from "../bench.ts";
import { randomTestNames, run } from "./run.ts";

interface Fault {
  readonly rule: string;
  readonly what: string;
  readonly check: string;
  /** A piece of the RTL, with « » round the expression that `wrong` replaces. */
  readonly site: string;
  readonly wrong: string;
  readonly needsFourStates?: boolean;
}

const GRANT = "grant <= «arbitrating ? winner : 16'd0»;";
const DATA_ENDS = "wire data_ends = «error || (!bip && !wait_state)»;";
const NOP_ADDR = "assign addr = «nop_address ? 16'd0 : 16'bz»;";
const WAIT = "assign wait_state = «selected ? waiting : 1'bz»;";
const STORING = "wire storing = «completing && writing && !reset»;";

const faults: Fault[] = [
  {
    rule: "F1",
    what: "grants two masters",
    check: "ERR_GRANT",
    site: GRANT,
    wrong: "arbitrating ? request : 16'd0",
  },
  {
    rule: "F2",
    what: "grants a non-requester",
    check: "ERR_GRANT",
    site: GRANT,
    wrong: "arbitrating ? winner << 1 : 16'd0",
  },
  {
    rule: "F2",
    what: "never grants master 15",
    check: "ERR_GRANT",
    site: GRANT,
    wrong: "arbitrating ? winner & 16'h7fff : 16'd0",
  },
  {
    rule: "F3",
    what: "holds a grant",
    check: "ERR_GRANT",
    site: GRANT,
    wrong: "arbitrating ? winner : address_phase == TRANSFER ? grant : 16'd0",
  },
  {
    rule: "F4",
    what: "ignores the last wait",
    check: "ERR_START",
    site: DATA_ENDS,
    wrong: "error || !bip",
  },
  {
    rule: "F5",
    what: "ignores an error in a burst",
    check: "ERR_START",
    site: DATA_ENDS,
    wrong: "!bip && !wait_state",
  },
  {
    rule: "F6",
    what: "restarts late",
    check: "ERR_START",
    site: "wire slot_ends = «data_phase != TRANSFER || data_ends»;",
    wrong: "!was_reset && (data_phase != TRANSFER || data_ends)",
  },
  {
    rule: "F7",
    what: "has a NOP that is not 0",
    check: "ERR_NOP",
    site: NOP_ADDR,
    wrong: "nop_address ? 16'd4 : 16'bz",
  },
  {
    rule: "F7",
    what: "floats its NOP",
    check: "ERR_NOP",
    site: NOP_ADDR,
    wrong: "16'bz",
    needsFourStates: true,
  },
  {
    rule: "F17",
    what: "floats wait after a byte",
    check: "ERR_WAIT_XZ",
    site: WAIT,
    wrong: "selected && !past_first ? waiting : 1'bz",
    needsFourStates: true,
  },
  {
    rule: "F18",
    what: "raises error with wait",
    check: "ERR_ERROR_WAIT",
    site: WAIT,
    wrong: "selected ? waiting || failing : 1'bz",
  },
  {
    rule: "F19",
    what: "floats read data",
    check: "ERR_DATA_XZ",
    site: "assign data = «completing && !writing» ?",
    wrong: "completing && !writing && bip",
    needsFourStates: true,
  },
  {
    rule: "F20",
    what: "releases late",
    check: "ERR_NOT_RELEASED",
    site: "assign error = «selected» ?",
    wrong: "selected || was_selected",
    needsFourStates: true,
  },
  {
    rule: "F21",
    what: "waits for ever",
    check: "ERR_STALL",
    site: "waited <= «waited + 2'd1»;",
    wrong: "waited ^ 2'd1",
  },
  {
    rule: "F22",
    what: "wraps a burst within 8 bytes",
    check: "ERR_READ_DATA",
    site: "byte_addr <= «byte_addr + 16'd1»;",
    wrong: "{byte_addr[15:3], byte_addr[2:0] + 3'd1}",
  },
  {
    rule: "F23",
    what: "stores a failed byte",
    check: "ERR_READ_DATA",
    site: STORING,
    wrong: "selected && !waiting && writing && !reset",
  },
  {
    rule: "F23",
    what: "stores a byte cut by reset",
    check: "ERR_READ_DATA",
    site: STORING,
    wrong: "completing && writing",
  },
];

/** Added to both modules: the choice of fault, and the state that some faults need. */
const PRELUDE = `
  integer fault;
  initial if (!$value$plusargs("fault=%d", fault)) fault = -1;
  reg was_reset;
  always @(posedge clock) was_reset <= reset;
`;
const MEMORY_STATE = `reg was_selected, past_first;
  always @(posedge clock) was_selected <= selected && !reset;
  always @(posedge clock) past_first <= !reset && !slot_ends && (past_first || completing);
  wire storing`;

/** A copy of the RTL with every fault in it, each asleep until +fault=N. So one build serves all. */
function faultyBench(): Bench {
  const read = (file: string): string =>
    readFileSync(new URL(`../${file}`, import.meta.url), "utf8");
  let text = ["rtl/xbus_arbiter.v", "rtl/xbus_memory.v"].map(read).join("\n");
  for (const site of new Set(faults.map((fault) => fault.site))) {
    const [before, right, after] = site.split(/[«»]/) as [string, string, string];
    const choices = faults.map((fault, n) =>
      fault.site === site ? `fault == ${n} ? (${fault.wrong}) : ` : "",
    );
    const parts = text.split(before + right + after);
    expect(parts, site).toHaveLength(2);
    text = parts.join(`${before}(${choices.join("")}(${right}))${after}`);
  }
  text = text.replaceAll(/^\);$/gm, (end) => end + PRELUDE).replace("wire storing", MEMORY_STATE);

  // At the same path each time, so that the build is cached.
  const folder = new URL("../node_modules/.cache/", import.meta.url);
  const file = fileURLToPath(new URL("xbus_faulty.v", folder));
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, text);
  return { ...demo, rtl: { top: "xbus_top", sources: [file, "rtl/xbus_top.v"] } };
}

const SEEDS = 20;

for (const [tool, simulator] of [
  ["iverilog", "icarus"],
  ["verilator", "verilator"],
] as const) {
  describeWith(tool, `the ordinary random tests on ${simulator}`, () => {
    let bench: Bench;
    beforeAll(() => void (bench = faultyBench()));

    async function firstFailure(fault: number) {
      for (let seed = 1; seed <= SEEDS; seed++) {
        for (const test of randomTestNames) {
          const result = await run({ test, seed, simulator, plusargs: [`+fault=${fault}`] }, bench);
          if (!result.passed) return result;
        }
      }
      return undefined;
    }

    it("pass while the faults are asleep", async () => {
      for (const test of ["test_resets", "test_many_masters_pipelined"]) {
        expect((await run({ test, simulator }, bench)).failures).toEqual([]);
      }
    });

    const visible = faults.filter((fault) => simulator === "icarus" || !fault.needsFourStates);
    it.for(visible)("find RTL that $what, with $check ($rule)", async (fault) => {
      const failure = await firstFailure(faults.indexOf(fault));
      expect(Object.keys(failure?.ids ?? {})).toContain(fault.check);
    });
  });
}
