import { join } from "node:path";
import { loadBench, runBench } from "@ovm-ts/cli";
import { baselineSource, execute, figure, repositoryRoot, scratchFolder } from "../tools.ts";
import { perSecond, type Workload } from "../workload.ts";

const example = join(repositoryRoot, "examples/stream-alu");
const rtl = join(example, "rtl/stream_alu.v");

async function stream(simulator: string, count: number): Promise<number> {
  const items = Math.ceil(count);
  const settings = { "ovm_test_top.items": String(items) };
  const bench = await loadBench(join(example, "bench.ts"));
  const { passed, failures, wallSeconds } = await runBench(bench, {
    simulator,
    settings,
    output: () => {},
  });
  if (!passed) throw new Error(`The stream test failed: ${failures[0]?.text}`);
  return items / wallSeconds;
}

let harness: string | undefined;

function bareVerilator(scale: number): number {
  if (harness === undefined) {
    const folder = scratchFolder();
    const flags = ["--cc", "--exe", "--build", "-O3", "-CFLAGS", "-O2", "--Mdir", folder];
    execute("verilator", ...flags, "-o", "harness", rtl, baselineSource("stream_harness.cpp"));
    harness = join(folder, "harness");
  }
  return figure(execute(harness, String(Math.ceil(5_000_000 * scale))), "items_per_second");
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
    ours: (scale) => stream("verilator", 1_000_000 * scale),
    baseline: bareVerilator,
    target: 0.05,
  },
  {
    name: "stream-icarus",
    ours: (scale) => stream("icarus", 100_000 * scale),
    baseline: bareIcarus,
    target: 0.2,
  },
  { name: "stream-ghdl", ours: (scale) => stream("ghdl", 50_000 * scale) },
];
