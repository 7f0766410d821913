import {
  binsOf,
  covergroup,
  each,
  goto,
  mergeCoverage,
  otherwise,
  transition,
  wildcard,
} from "@ovm-ts/coverage";
import type { CoverageDatabase } from "@ovm-ts/coverage";
import { range } from "@ovm-ts/kernel";
import { assertion, PAIR_SAMPLES, pairs, runOf } from "./support.ts";

type Access = { kind: "READ" | "WRITE"; addr: bigint; size: number };

const accesses = covergroup<Access>(
  "accesses",
  { mergeInstances: true, goal: 90, comment: "Größe ≤ 8" },
  (g) => {
    const kind = g.point("kind", (t) => t.kind, { values: ["READ", "WRITE"] });
    const size = g.point("size", (t) => t.size, {
      bins: { n: each(1, 2), big: [4, 8] },
      illegal: { other: otherwise },
    });
    g.point("addr", (t) => t.addr, {
      width: 64,
      bins: {
        high: range(2n ** 63n, Infinity),
        odd: wildcard("1".padStart(64, "?")),
        rest: otherwise,
      },
      ignore: 0,
      weight: 2,
    });
    g.point("order", (t) => t.kind, {
      bins: { turn: transition("READ", "WRITE"), third: transition(goto("READ", 3)) },
    });
    g.cross("kindXsize", kind, size, {
      illegal: binsOf(kind).intersect("WRITE").and(binsOf(size, "big")),
    });
  },
);

/** Two runs, one of them failed, that use every part of the stored format. */
export function everyFeature(): CoverageDatabase {
  const location = { file: "checks.ts", line: 12 };
  const first = runOf(
    pairs(),
    { bus: PAIR_SAMPLES },
    {
      assertions: [
        assertion("ack", { passes: 3, vacuous: 7, location }),
        assertion("burst", { kind: "cover" }),
      ],
    },
  );
  const second = runOf<Access>(
    accesses,
    {
      cpu: [
        { kind: "READ", addr: 1n, size: 1 },
        { kind: "WRITE", addr: 2n, size: 8 },
      ],
      dma: [{ kind: "WRITE", addr: 0n, size: 1 }],
    },
    {
      test: "stress",
      seed: 7,
      passed: false,
      assertions: [assertion("ack", { failures: 1, location })],
    },
  );
  return mergeCoverage([first, second]);
}
