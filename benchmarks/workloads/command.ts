import { join } from "node:path";
import { execute, figure, repositoryRoot, scratchFolder } from "../tools.ts";
import { perSecond, type Workload } from "../workload.ts";

// Node reads these certificates at every start, which would flatter our ratio to a bare start.
delete process.env.NODE_EXTRA_CA_CERTS;

const stream = (items: number): string[] => [
  ...["examples/stream-alu/bench.ts", "--sim", "verilator"],
  ...["--set", `ovm_test_top.items=${Math.ceil(items)}`],
];

function ovmRun(args: string[], nodeFlags: string[] = []): string {
  const command = join(repositoryRoot, "packages/cli/bin/ovm.js");
  return execute(process.execPath, ...nodeFlags, command, "run", ...args, "--out", scratchFolder());
}

/** From start to exit, against a Node that does nothing. The first, untimed run fills the caches. */
function startUp(name: string, args: string[]): Workload {
  return {
    name,
    unit: "runs per second",
    ours() {
      ovmRun(args);
      return perSecond(1, () => ovmRun(args));
    },
    baseline: () => perSecond(1, () => execute(process.execPath, "-e", "0")),
    target: 0.1,
  };
}

function peakMemory(name: string, items: number): Workload {
  const probe = `process.on("exit", () => console.log("peak_kilobytes", process.resourceUsage().maxRSS))`;
  const flags = ["--import", `data:text/javascript,${probe}`];
  return {
    name,
    unit: "MB at the peak",
    ours: (scale) => figure(ovmRun(stream(items * scale), flags), "peak_kilobytes") / 1024,
  };
}

export const workloads: Workload[] = [
  startUp("start-xbus", ["examples/xbus/bench.ts", "--test", "test_read_modify_write"]),
  startUp("start-verilator", stream(100)),
  peakMemory("stream-memory-1m", 1_000_000),
  peakMemory("stream-memory-10m", 10_000_000),
];
