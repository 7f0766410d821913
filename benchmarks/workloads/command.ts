import { ovm, streamArguments } from "../ovm.ts";
import { execute, figure, scratchFolder } from "../tools.ts";
import { perSecond, type Workload } from "../workload.ts";

// Node reads these certificates at every start, which would flatter our ratio to a bare start.
delete process.env.NODE_EXTRA_CA_CERTS;

/** From start to exit, against a Node that does nothing. The first, untimed run fills the caches. */
function startUp(name: string, args: string[]): Workload {
  return {
    name,
    unit: "runs per second",
    ours() {
      const run = (): string => ovm([...args, "--out", scratchFolder()]);
      run();
      return perSecond(1, run);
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
    ours(scale) {
      const args = [...streamArguments("verilator", items * scale), "--out", scratchFolder()];
      return figure(ovm(args, flags), "peak_kilobytes") / 1024;
    },
  };
}

export const workloads: Workload[] = [
  startUp("start-xbus", ["run", "examples/xbus/bench.ts", "--test", "test_read_modify_write"]),
  startUp("start-verilator", streamArguments("verilator", 100)),
  peakMemory("stream-memory-1m", 1_000_000),
  peakMemory("stream-memory-10m", 10_000_000),
];
