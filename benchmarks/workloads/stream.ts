import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ovm, streamArguments } from "../ovm.ts";
import { baselineSource, execute, figure, repositoryRoot, scratchFolder } from "../tools.ts";
import { perSecond, type Workload } from "../workload.ts";

const rtl = join(repositoryRoot, "examples/stream-alu/rtl/stream_alu.v");

/** Like the baselines, each run is a program of its own. A test that fails makes this throw. */
function stream(simulator: string, items: number): number {
  const folder = scratchFolder();
  ovm([...streamArguments(simulator, items), "--out", folder]);
  const result = readFileSync(join(folder, "result.json"), "utf8");
  return Math.ceil(items) / (JSON.parse(result) as { wallSeconds: number }).wallSeconds;
}

let harness: string | undefined;

function bareVerilator(scale: number): number {
  if (harness === undefined) {
    const folder = scratchFolder();
    const flags = ["--cc", "--exe", "--build", "-O3", "-CFLAGS", "-O2", "--Mdir", folder];
    execute("verilator", ...flags, "-o", "harness", rtl, baselineSource("stream_harness.cpp"));
    harness = join(folder, "harness");
  }
  // Enough to run for seconds, as ours does, so that both meet as much of the machine's noise.
  return figure(execute(harness, String(Math.ceil(50_000_000 * scale))), "items_per_second");
}

function bareIcarus(scale: number): number {
  const items = Math.ceil(200_000 * scale);
  const program = join(scratchFolder(), "stream.vvp");
  execute(
    "iverilog",
    "-g2012",
    `-Pstream_tb.ITEMS=${items}`,
    "-o",
    program,
    baselineSource("stream_tb.v"),
    rtl,
  );
  return perSecond(items, () => execute("vvp", program));
}

export const workloads: Workload[] = [
  {
    name: "stream-verilator",
    ours: (scale) => stream("verilator", 5_000_000 * scale),
    baseline: bareVerilator,
    target: 0.05,
  },
  {
    name: "stream-icarus",
    ours: (scale) => stream("icarus", 200_000 * scale),
    baseline: bareIcarus,
    target: 0.2,
  },
  { name: "stream-ghdl", ours: (scale) => stream("ghdl", 50_000 * scale) },
];
