import type { BinModel, CrossModel, GroupModel, ItemModel } from "../database/format.ts";
import type { PointModel, Span, StoredInteger } from "../database/format.ts";
import { combinationSpans, countedTotal, Grid, isCountedSlot } from "../database/slots.ts";
import { spansHave, spanValues } from "../database/slots.ts";
import type { Tally } from "../database/tally.ts";
import { itemScore } from "./formula.ts";
import type { BinFigures, CrossBinFigures, CrossFigures } from "./types.ts";
import type { ItemFigures, PointFigures } from "./types.ts";

const RANGES_SHOWN = 8;

export function pointFigures(point: PointModel, tally: Tally): PointFigures {
  const bins = point.bins.map((bin, slot) =>
    binFigures(point, bin, describeValues(bin, point.members), tally.get(slot)),
  );
  return { kind: "point", ...itemFigures(point, tally), bins };
}

export function crossFigures(group: GroupModel, cross: CrossModel, tally: Tally): CrossFigures {
  const grid = Grid.of(group, cross);
  const figuresOf = (bin: BinModel, slot: number): CrossBinFigures => {
    const positions = grid.positions(combinationSpans(bin)[0]![0]);
    return Object.assign(binFigures(cross, bin, "", tally.get(slot)), { positions });
  };
  const automatic = (at: number): CrossBinFigures =>
    figuresOf({ name: grid.name(at), kind: "counted", ranges: [[at, at]] }, cross.bins.length + at);
  const namedBins = cross.bins.map(figuresOf);
  return {
    kind: "cross",
    ...itemFigures(cross, tally),
    axes: cross.points.map((point, i) => ({ point, bins: grid.axes[i]! })),
    namedBins,
    bins: {
      *[Symbol.iterator]() {
        yield* namedBins;
        for (const at of spanValues(cross.automatic)) yield automatic(at);
      },
    },
    binAt(positions) {
      const at = grid.combination(positions);
      if (spansHave(cross.automatic, at)) return automatic(at);
      return namedBins.find((bin) => spansHave(combinationSpans(bin), at));
    },
  };
}

/** Ranges in SystemVerilog's notation. An enum's values are given by name. */
export function describeRanges(
  ranges: readonly Span<StoredInteger | bigint>[],
  members: readonly string[] | undefined,
): string[] {
  return ranges.flatMap(([lo, hi]) => {
    if (members !== undefined) return members.slice(Number(lo), Number(hi) + 1);
    return lo === hi ? `${lo}` : `[${lo}:${hi}]`;
  });
}

function describeValues(bin: BinModel, members: readonly string[] | undefined): string {
  if (bin.transition !== undefined) return bin.transition.text;
  const parts = describeRanges(bin.ranges.slice(0, RANGES_SHOWN), members);
  if (bin.ranges.length > RANGES_SHOWN) parts.push("...");
  return [...parts, ...(bin.wildcards ?? [])].join(", ") || "default";
}

function binFigures(item: ItemModel, bin: BinModel, values: string, hits: number): BinFigures {
  const covered = bin.kind === "counted" && hits >= item.atLeast;
  // A spread of bins, which come in many shapes, takes several times as long.
  return Object.assign({ values, hits, covered }, bin);
}

function itemFigures(item: ItemModel, tally: Tally): ItemFigures {
  const { name, weight, goal, atLeast, comment } = item;
  let [coveredBins, illegalHits] = [0, 0];
  for (const [slot, count] of tally.hits()) {
    if (isCountedSlot(item, slot)) coveredBins += Number(count >= atLeast);
    else if (item.bins[slot]!.kind === "illegal") illegalHits += count;
  }
  const countedBins = countedTotal(item);
  const { coverage } = itemScore({ coveredBins, countedBins, weight });
  return { name, weight, goal, atLeast, comment, coverage, countedBins, coveredBins, illegalHits };
}
