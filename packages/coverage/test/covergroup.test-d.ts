import {
  binsOf,
  covergroup,
  each,
  otherwise,
  repeat,
  split,
  transition,
  wildcard,
} from "@ovm-ts/coverage";
import { snapshotCoverage, type CovergroupInstance } from "@ovm-ts/coverage";
import { range, SimEvent, Simulation } from "@ovm-ts/kernel";
import { expectTypeOf } from "vitest";

interface Transfer {
  kind: "READ" | "WRITE";
  size: 1 | 2 | 4 | 8;
  addr: bigint;
  error: boolean;
}

const clk = new Simulation().signal("clk");

const transfers = covergroup<Transfer>("transfers", (g) => {
  const kind = g.point("kind", (t) => t.kind, {
    bins: {
      all: each("READ", "WRITE"),
      turn: transition("READ", repeat("WRITE", 2), ["READ", "WRITE"]),
      turns: each(transition("READ", "WRITE")),
      failed: { values: "READ", iff: (t) => t.error },
    },
  });
  const size = g.point("size", (t) => t.size, {
    bins: { one: 1, more: range(2, 8), halves: split(2, 1, range(2, 8)), listed: each([1, 2]) },
    ignore: [3, wildcard("11?")],
    illegal: { other: otherwise },
  });
  g.point("addr", (t) => t.addr, {
    width: 64,
    bins: { zero: 0, high: range(1n << 63n, Infinity) },
  });
  g.point("error", (t) => t.error);
  g.point("clk", () => clk, { bins: { rise: transition(0, 1) } });
  g.cross("plain", kind, size);
  g.cross("chosen", kind, size, { ignore: binsOf(kind).intersect("READ"), iff: (t) => t.error });

  // @ts-expect-error a misspelt field
  g.point("p", (t) => t.knid, { width: 1 });
  // @ts-expect-error a misspelt enum value
  g.point("p", (t) => t.kind, { bins: { read: "RAED" } });
  // @ts-expect-error a misspelt enum value in a transition
  g.point("p", (t) => t.kind, { bins: { turn: transition("READ", repeat("WRIET", 2)) } });
  // @ts-expect-error a misspelt member
  g.point("p", (t) => t.kind, { values: ["READ", "WRIET"] });
  // @ts-expect-error a range of strings
  g.point("p", (t) => t.kind, { bins: { some: range(0, 1) } });
  // @ts-expect-error a number needs a width or bins
  g.point("p", (t) => t.size);
  // @ts-expect-error a value of another point
  binsOf(size).intersect("READ");
  // @ts-expect-error a cross needs two points
  g.cross("x", kind);
});

const cov = transfers.create("bus");
expectTypeOf(cov).toEqualTypeOf<CovergroupInstance<Transfer>>();
snapshotCoverage([cov]);
cov.sampleOn(new SimEvent<Transfer>());
// @ts-expect-error the wrong kind of sample
cov.sample(3);
// @ts-expect-error an edge gives no transfer
cov.sampleOn(() => clk.posedge);

covergroup("signals", (g) => g.point("clk", () => clk, { width: 1 }))
  .create()
  .sampleOn(() => clk.posedge);
