import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot, scratchDirectory } from "@ovm-ts/test-support";
import { describe, expect, it } from "vitest";

const FIFO = `
  interface Options { depth?: number }
  /** A queue. */
  export declare class Fifo { #private; constructor(options: Options); }
  export declare function helper(): void;`;

function workspace() {
  const exports = { ".": { types: "./dist/index.d.ts" } };
  const root = scratchDirectory({
    "packages/tlm/package.json": JSON.stringify({ name: "tlm", type: "module", exports }),
    "packages/tlm/dist/index.d.ts": `export { Fifo } from "./fifo.ts";`,
    "packages/tlm/dist/fifo.d.ts": FIFO,
  });
  const script = join(repositoryRoot, "scripts/api-reports.js");
  const check = (...flags: string[]) =>
    spawnSync(process.execPath, [script, ...flags, root], { encoding: "utf8" });
  expect(check("--update").status).toBe(0);
  return {
    check,
    report: readFileSync(join(root, "packages/tlm/api.txt"), "utf8"),
    build: (file: string, text: string) =>
      writeFileSync(join(root, "packages/tlm/dist", file), text),
  };
}

describe("the API check", () => {
  it("takes no notice of comments, or of what users cannot reach", () => {
    const { check, report, build } = workspace();
    expect(report).toContain("class Fifo");
    expect(report).not.toMatch(/helper|queue|private/);
    build("fifo.d.ts", FIFO.replace("A queue", "A line").replace("helper", "aide"));
    expect(check()).toMatchObject({ status: 0, stderr: "" });
  });

  it("shows a change to a type that is not exported, and an export that became only a type", () => {
    const { check, build } = workspace();
    build("fifo.d.ts", FIFO.replace("depth?", "depth"));
    build("index.d.ts", `export type { Fifo } from "./fifo.ts";`);
    const { status, stderr } = check();
    expect(status).toBe(1);
    expect(stderr).toContain("-    depth?: number;\n+    depth: number;");
    expect(stderr).toContain("-  Fifo\n+  type Fifo");
    expect(stderr).toContain("packages/tlm/api.txt is out of date");
  });
});
