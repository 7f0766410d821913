import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, it } from "vitest";

const debianPackages = {
  verilator: "verilator",
  iverilog: "iverilog",
  ghdl: "ghdl",
  chromium: "chromium",
  xmllint: "libxml2-utils",
  slurmctld: "slurmctld slurmd slurm-client munge",
};

export type Tool = keyof typeof debianPackages;

export function findOnPath(program: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, program)).find((path) => existsSync(path));
}

/** A `describe` for tests that need outside tools. Without them, it says how to get them. */
export function describeWith(tools: Tool | Tool[], name: string, body: () => void): void {
  const missing = [tools].flat().filter((tool) => findOnPath(tool) === undefined);
  if (missing.length === 0) {
    describe(name, body);
    return;
  }
  const install = missing.map((tool) => debianPackages[tool]).join(" ");
  it(name, ({ skip }) => skip(`needs ${missing.join(", ")}: apt-get install ${install}`));
}
