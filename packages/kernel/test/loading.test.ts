import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { scratchDirectory } from "@ovm-ts/test-support";
import { build } from "esbuild";
import { expect, it } from "vitest";

const node = (...args) => promisify(execFile)(process.execPath, args);

async function bundle(entry, outfile) {
  const entryPoints = [join(import.meta.dirname, entry)];
  await build({ entryPoints, outfile, bundle: true, format: "esm", conditions: ["ovm-source"] });
  return outfile;
}

it("keeps memory flat over ten million cycles with a race against an event that never fires", async () => {
  const script = await bundle("fixtures/long-run.ts", join(scratchDirectory(), "run.mjs"));
  const { cycles, heap } = JSON.parse((await node("--expose-gc", script)).stdout);
  expect(cycles).toBe(10_000_000);
  expect(heap[1] - heap[0]).toBeLessThan(500_000);
});

it("keeps no ended process alive through those that ran beside it", async () => {
  const script = await bundle("fixtures/relay.ts", join(scratchDirectory(), "run.mjs"));
  const { ended, heap } = JSON.parse((await node("--expose-gc", script)).stdout);
  expect(ended).toBe(99_999);
  expect(heap[1] - heap[0]).toBeLessThan(500_000);
});

it("refuses to be loaded twice, and names both copies", async () => {
  const folder = scratchDirectory({ "main.mjs": `import "./a.mjs"; import "./b.mjs";` });
  for (const copy of ["a.mjs", "b.mjs"]) await bundle("../src/index.ts", join(folder, copy));
  await expect(node(join(folder, "main.mjs"))).rejects.toThrow(/Two copies.*\n.*a\.mjs\n.*b\.mjs/);
});
