import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { array, rand, uint } from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { item } from "./support.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

/** In MiB. */
function heapGrowthOver(calls: number, call: (k: number) => void): number {
  const heap = () => (collectGarbage(), process.memoryUsage().heapUsed / 2 ** 20);
  const before = heap();
  for (let k = 0; k < calls; k++) call(k);
  return heap() - before;
}

describe("the cache of plans", () => {
  it("does not grow with the number of different constants", () => {
    const x = item({ a: rand(uint(32)), b: rand(uint(32)), c: rand(uint(32)) });
    const solve = (k: number) => x.randomize((t) => [t.a.eq(k), t.b.add(t.c).le(k)]);
    expect(heapGrowthOver(100_000, solve)).toBeLessThan(3);
    expect(x.a).toBe(99_999);
  });

  it("is bounded even when every call has a new shape", () => {
    const x = item(
      { a: rand(uint(32)), avoid: array(uint(32)) },
      { c: (t) => t.a.inside(t.avoid).not() },
    );
    const solve = (k: number) => {
      x.avoid.push(k);
      x.randomize();
    };
    expect(heapGrowthOver(600, solve)).toBeLessThan(100);
  });
});
