import { join } from "node:path";
import { execute, repositoryRoot } from "./tools.ts";

/** Runs the `ovm` command to its end, and gives its output. */
export function ovm(args: string[], nodeFlags: string[] = []): string {
  const command = join(repositoryRoot, "packages/cli/bin/ovm.js");
  return execute(process.execPath, ...nodeFlags, command, ...args);
}

/** The arguments that run the stream testbench. */
export function streamArguments(simulator: string, items: number): string[] {
  const setting = `ovm_test_top.items=${Math.ceil(items)}`;
  return ["run", "examples/stream-alu/bench.ts", "--sim", simulator, "--set", setting];
}
