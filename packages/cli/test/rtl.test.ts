import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  describeWith,
  ovmCommand,
  repositoryRoot,
  runOvm,
  scratchDirectory,
  type CommandResult,
} from "@ovm-ts/test-support";
import { describe, expect, it, onTestFinished, vi } from "vitest";

const env = { OVM_CACHE_DIR: join(repositoryRoot, ".ovm-cache") };

const RTL = `module talker #(parameter WIDTH = 4) (input clk, output reg [WIDTH-1:0] count = 0);
  always @(posedge clk) begin
    count <= count + 1;
    if (count < 2) $display("rtl %0d of %0d bits", count, WIDTH);
    if (count == 2 && $test$plusargs("error")) $error("overflow");
    if (count == 2 && $test$plusargs("fatal")) $fatal(1, "hopeless");
    if (count == 2 && $test$plusargs("finish")) $finish;
    if (count == 2 && $test$plusargs("spin")) while (clk) $fflush;
  end
  final if ($test$plusargs("final")) $error("left over");
endmodule
`;

const PORTS = `// The ports of "talker", written by "ovm types". Run it again when they change.
export const ports = {
  clk: { direction: "input", width: 1 },
  count: { direction: "output", width: 4 },
} as const;
`;

const BENCH = `import { defineBench } from "@ovm-ts/cli";
import { Test } from "@ovm-ts/core";
import { clock, delay } from "@ovm-ts/kernel";
import { display } from "@ovm-ts/reporting";
import { ports } from "./ports.ts";

class Short extends Test {
  *run() {
    this.raiseObjection();
    yield* delay(100);
    this.dropObjection();
  }
}

class Endless extends Test {
  *run() {
    this.raiseObjection();
  }
}

export default defineBench({
  ports,
  rtl: { top: "talker", sources: ["talker.sv"] },
  tests: [Short, Endless],
  setup({ sim, dut }) {
    sim.spawn(clock(dut.clk, 10));
    sim.spawn(function* () {
      for (let edge = 0; edge < 3; edge++) {
        yield* dut.clk.posedge;
        display("bench " + edge);
      }
    });
  },
});
`;

/** A user's project, which finds our packages as the command's own package does. */
function project(changes: Record<string, string | undefined> = {}) {
  const all = {
    "package.json": '{ "type": "module" }',
    "bench.ts": BENCH,
    "ports.ts": PORTS,
    "talker.sv": RTL,
    ...changes,
  };
  const cwd = scratchDirectory(
    Object.fromEntries(Object.entries(all).filter(([, text]) => text !== undefined)),
  );
  symlinkSync(join(repositoryRoot, "packages/ovm-ts/node_modules"), join(cwd, "node_modules"));
  return {
    cwd,
    ovm: (...args: string[]): Promise<CommandResult> => runOvm(args, { cwd, env }),
    read: (file: string): string => readFileSync(join(cwd, file), "utf8"),
  };
}

describeWith("verilator", "ovm run on Verilator", () => {
  it("builds once for many runs that start together, and gives each the design's verdict (ENV-2, ENV-6)", async () => {
    const { ovm } = project();
    const runs = await Promise.all(
      ["+none", "+error", "+fatal", "+finish"].map((plusarg) =>
        ovm("run", "bench.ts", "--out", plusarg.slice(1), plusarg),
      ),
    );
    expect(runs.filter(({ stderr }) => stderr.includes("Building talker"))).toHaveLength(1);
    expect(runs.map(({ status }) => status)).toEqual([0, 1, 1, 1]);
    const [passed, error, fatal, finish] = runs.map(({ stdout }) => stdout);
    expect(passed).toContain("bench 0\nrtl 0 of 4 bits\nbench 1\nrtl 1 of 4 bits\nbench 2\n");
    expect(error).toMatch(
      /OVM_ERROR .*talker\.sv\(5\) @ 25: talker \[RTL\] overflow[^]*FAILED.* at 100 ns/,
    );
    expect(fatal).toMatch(
      /OVM_FATAL .*talker\.sv\(6\) @ 25: talker \[RTL\] hopeless[^]*FAILED.* at 25 ns/,
    );
    expect(finish).toMatch(/finished[^]*FAILED.* at 25 ns/);
  });
});

describeWith("iverilog", "ovm run on Icarus", () => {
  const run = ["run", "bench.ts", "--sim", "icarus"];

  it("prints the design's lines in order with its own, and writes both waveforms", async () => {
    const { ovm, read } = project();
    const { status, stdout } = await ovm(...run, "--waves");
    expect(stdout).toContain("bench 0\nrtl 0 of 4 bits\nbench 1\nrtl 1 of 4 bits\nbench 2\n");
    expect(status).toBe(0);
    for (const file of ["waves.vcd", "design.vcd"])
      expect(read(`ovm-out/${file}`)).toMatch(/ count [^]*#95000\n/);
  });

  it.each([
    ["+error", /OVM_ERROR .*talker\.sv\(5\) @ 25: talker \[RTL\] overflow/],
    ["+fatal", /OVM_FATAL .*talker\.sv\(6\) @ 25: talker \[RTL\] hopeless/],
    ["+final", /OVM_ERROR .*talker\.sv\(10\) @ 100: .*left over/],
    ["+finish", /@ 25: .*finished[^]*ovm_test_top/],
  ])("fails for %s, though vvp exits with 0 (ENV-2, ENV-6)", async (plusarg, report) => {
    const { ovm, read } = project();
    const { status, stdout } = await ovm(...run, plusarg);
    expect(stdout).toMatch(report);
    expect([status, JSON.parse(read("ovm-out/result.json")).passed]).toEqual([1, false]);
  });

  it("lets --param resize a port, but not change its type or name an unknown parameter", async () => {
    const { ovm } = project();
    expect((await ovm(...run, "--param", "WIDTH=9")).stdout).toMatch(/rtl 1 of 9 bits[^]*PASSED/);
    const wide = await ovm(...run, "--param", "WIDTH=40");
    expect(wide.stdout + wide.stderr).toMatch(/count is an output of 40 bit/);
    expect(wide.status).not.toBe(0);
    const unknown = await ovm(...run, "--param", "WIDHT=9");
    expect(unknown).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean "WIDTH"'),
    });
  });

  it("exits with 2 and the compiler's message, and no stack, for RTL that does not compile", async () => {
    const { status, stderr } = await project({ "talker.sv": `${RTL}oops` }).ovm(...run);
    expect(stderr).toMatch(/talker does not compile:\n.*talker\.sv:\d+/);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(2);
  });

  /** Starts a run that never ends, and waits until its simulator is at work. */
  async function startEndless(...plusargs: string[]) {
    const args = [...ovmCommand, ...run, "--test", "Endless", ...plusargs];
    const ovm = spawn(process.execPath, args, {
      cwd: project().cwd,
      env: { ...process.env, ...env },
    });
    onTestFinished(() => void ovm.kill("SIGKILL"));
    let output = "";
    for (const stream of [ovm.stdout, ovm.stderr]) stream.on("data", (text) => (output += text));
    const ended = once(ovm, "close").then(([status]) => ({
      status: status as number | null,
      output,
    }));
    await vi.waitFor(() => expect(output).toContain("bench 2"), 120_000);
    const children = processes().filter(
      ({ parent, command }) => parent === ovm.pid && command.endsWith("vvp"),
    );
    expect(children).toHaveLength(1);
    const simulator = children[0]!.pid;
    const simulatorEnds = (): Promise<void> =>
      vi.waitFor(() => expect(processes().map(({ pid }) => pid)).not.toContain(simulator), 30_000);
    return { ovm, simulator, ended, simulatorEnds };
  }

  it("ends in order and leaves no child at Ctrl-C, even one in an endless loop", async () => {
    const { ovm, ended, simulatorEnds } = await startEndless("+spin");
    ovm.kill("SIGINT");
    expect(await ended).toMatchObject({
      status: 1,
      output: expect.stringContaining("INTERRUPTED"),
    });
    await simulatorEnds();
  });

  it("leaves no child when it is killed, even one in an endless loop", async () => {
    const { ovm, simulatorEnds } = await startEndless("+spin");
    ovm.kill("SIGKILL");
    await simulatorEnds();
  });

  it("fails, and does not hang, when the simulator is killed (ENV-6)", async () => {
    const { simulator, ended } = await startEndless();
    process.kill(simulator, "SIGKILL");
    expect(await ended).toMatchObject({
      status: 1,
      output: expect.stringContaining("was killed by SIGKILL"),
    });
  });
});

/** The living processes. */
function processes(): { pid: number; parent: number; command: string }[] {
  const table = execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat=,comm="], { encoding: "utf8" });
  return [...table.matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(.*)$/gm)].map(
    ([, pid, parent, command]) => ({
      pid: Number(pid),
      parent: Number(parent),
      command: command!,
    }),
  );
}

describeWith("iverilog", "ovm types", () => {
  const types = ["types", "bench.ts", "--sim", "icarus"];

  it("writes the module that the bench already imports, and mends it when it is stale", async () => {
    const { cwd, ovm, read } = project({ "ports.ts": undefined });
    expect((await ovm(...types)).status).toBe(0);
    expect(read("ports.ts")).toBe(PORTS);

    writeFileSync(
      join(cwd, "talker.sv"),
      RTL.replace("input clk,", "input clk, input signed [1:0] \\a+b ,"),
    );
    const stale = await ovm("run", "bench.ts", "--sim", "icarus");
    expect(stale.stdout + stale.stderr).toMatch(/out of date[^]*ovm types/);
    expect(stale.status).not.toBe(0);
    await ovm(...types);
    expect(read("ports.ts")).toContain('"a+b": { direction: "input", width: 2, signed: true },');
  });

  it("leaves no file when it fails, and does not overwrite one that it did not write", async () => {
    const broken = project({ "ports.ts": undefined, "talker.sv": "oops" });
    expect((await broken.ovm(...types)).status).toBe(2);
    expect(existsSync(join(broken.cwd, "ports.ts"))).toBe(false);

    const own = project({ "ports.ts": "export const ports = {};" });
    expect(await own.ovm(...types)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("give --out"),
    });
    expect(own.read("ports.ts")).toBe("export const ports = {};");
  });
});

describe("ovm doctor", () => {
  it("says how to install what is missing, and which simulators that rules out", async () => {
    const { status, stdout } = await runOvm(["doctor"], { env: { PATH: "" } });
    expect(stdout).toMatch(
      /verilator .*apt-get install verilator[^]*--sim model +ready[^]*--sim ghdl +needs ghdl/,
    );
    expect(status).toBe(0);
  });

  describeWith("iverilog", "with Icarus installed", () => {
    it("gives its version and place", async () => {
      const { stdout } = await runOvm(["doctor"]);
      expect(stdout).toMatch(
        /iverilog +Icarus Verilog version .*\/iverilog\)[^]*--sim icarus +ready/,
      );
    });
  });
});
