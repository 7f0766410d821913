import { join } from "node:path";
import { execute, repositoryRoot } from "./tools.ts";

/** Runs `ovm run` to its end, and gives its output. */
export function ovmRun(args: string[], nodeFlags: string[] = []): string {
  const command = join(repositoryRoot, "packages/cli/bin/ovm.js");
  return execute(process.execPath, ...nodeFlags, command, "run", ...args);
}

export function streamArguments(simulator: string, items: number): string[] {
  const setting = `ovm_test_top.items=${Math.ceil(items)}`;
  return ["examples/stream-alu/bench.ts", "--sim", simulator, "--set", setting];
}
