import { execFile } from "node:child_process";
import { join } from "node:path";
import { repositoryRoot, scratchDirectory } from "@ovm-ts/test-support";
import { describe, expect, it } from "vitest";

function checkDocs(...pages) {
  const args = ["--import", "tsx", "scripts/check-docs.ts", ...pages];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd: repositoryRoot }, (error, _stdout, stderr) =>
      resolve({ failed: error !== null, stderr }),
    );
  });
}

describe("the docs", () => {
  it("have code that compiles and runs, true excerpts and working links", async () => {
    expect(await checkDocs()).toEqual({ failed: false, stderr: "" });
  });

  it("are checked by something that can fail", async () => {
    const page = [
      "[a link](missing.md)",
      "```ts\nexport const count: number = 'one';\n```",
      "```ts\nthrow new Error('thrown by a block');\n```",
      "```ts file=tsup.config.ts\nnot in that file\n```",
    ].join("\n\n");
    const { failed, stderr } = await checkDocs(join(scratchDirectory({ "a.md": page }), "a.md"));
    expect(failed).toBe(true);
    for (const problem of ["missing.md", "TS2322", "thrown by a block", "not an excerpt"]) {
      expect(stderr).toContain(problem);
    }
  });
});
