import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { rand, range, solverSteps, uint, int } from "@ovm-ts/random";
import { scratchDirectory } from "@ovm-ts/test-support";
import { buildSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { draws, itemClass } from "./support.ts";

// Too wide for a diagram, and one pair in 2^32 fits.
const Hash = itemClass(
  { a: rand(uint(32)), b: rand(int(32)), wanted: uint(32) },
  {
    hashed: (t) => t.a.mul(t.b).truncate(32).eq(t.wanted),
    large: (t) => [t.a.inside(range(1000, Infinity)), t.b.div(7).lt(-1000)],
  },
);
const hash = (seed: number) => Object.assign(new Hash().seed(seed), { wanted: 0xdeadbeef });

const SCRIPT = `
  import { defineRandom, rand, Randomizable, uint } from "@ovm-ts/random";
  class Hash extends Randomizable {}
  defineRandom(Hash, {
    fields: { a: rand(uint(32)), b: rand(uint(32)) },
    constraints: { hashed: (t) => t.a.mul(t.b).truncate(32).eq(12345) },
  });
  try {
    const hash = new Hash().seed(1);
    hash.randomize();
    console.log(Math.imul(hash.a, hash.b));
  } catch (error) {
    console.log(error.diagnosis.reason, error.message);
  }`;

/** Runs the script, bundled with the solver, as if it were installed in `directory`. */
function runIn(directory: string): string {
  const stdin = { contents: SCRIPT, resolveDir: import.meta.dirname };
  const bundle = buildSync({
    stdin,
    bundle: true,
    format: "esm",
    conditions: ["ovm-source"],
    write: false,
  });
  return execFileSync(process.execPath, ["--input-type=module"], {
    cwd: directory,
    input: bundle.outputFiles[0]!.text,
    encoding: "utf8",
    env: {},
  });
}

describe("the z3 fallback", () => {
  it("solves what nothing else can, differently each time and the same for a seed (RND-22)", () => {
    const x = hash(1);
    const pairs = draws(x, 3, ({ a, b }) => [a, b]);
    for (const [a, b] of pairs) {
      expect([Math.imul(a, b) >>> 0, a >= 1000, b <= -7007]).toEqual([0xdeadbeef, true, true]);
    }
    expect(new Set(pairs.map(String)).size).toBe(3);
    expect(draws(hash(1), 2, ({ a, b }) => [a, b])).toEqual(pairs.slice(0, 2));
    expect(solverSteps(x)).toEqual([{ path: "z3", fields: ["a", "b"], exact: false }]);
  });

  it("proves a contradiction (RND-21)", () => {
    expect(hash(1).tryRandomize((t) => t.a.slice(0).eq(0))).toBe(false);
  });

  it("lets the process end", () => {
    expect(runIn(join(import.meta.dirname, ".."))).toBe("12345\n");
  });

  it("names the package when it is missing, and does not call that a contradiction (RND-21)", () => {
    expect(runIn(scratchDirectory())).toMatch(
      /^gave-up .*optional package z3-solver, which is not installed/,
    );
  });
});
