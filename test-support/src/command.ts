import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const repositoryRoot = fileURLToPath(new URL("../..", import.meta.url));

const fromSource = [
  "--conditions=ovm-source",
  "--import",
  createRequire(import.meta.url).resolve("tsx"),
];

/** Node's arguments for the built `ovm` command, or for its source if OVM_FROM_SOURCE is set. */
export const ovmCommand: readonly string[] = [
  ...(process.env.OVM_FROM_SOURCE ? fromSource : []),
  join(repositoryRoot, "packages/cli/bin/ovm.js"),
];

export interface CommandResult {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs `ovm` as a user would, by default from the repository's root. */
export function runOvm(
  args: readonly string[],
  { cwd = repositoryRoot, env }: { cwd?: string; env?: NodeJS.ProcessEnv } = {},
): Promise<CommandResult> {
  const child = spawn(process.execPath, [...ovmCommand, ...args], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => (output[stream] += text));
  }
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
  });
}
