import type { BinModel, CrossModel, GroupModel, ItemModel, PointModel, Span } from "./format.ts";

/** Items of different models are the same item if they have the same key. */
export function itemKey(item: ItemModel): string {
  return JSON.stringify(item.kind === "cross" ? [item.name, ...item.points] : [item.name]);
}

export function countedBins(item: ItemModel): BinModel[] {
  return item.bins.filter((bin) => bin.kind === "counted");
}

/** The denominator of the item's percentage. */
export function countedTotal(item: ItemModel): number {
  const automatic = item.kind === "cross" ? item.automatic : [];
  return automatic.reduce((sum, [lo, hi]) => sum + hi - lo + 1, countedBins(item).length);
}

export function slotCount(item: ItemModel): number {
  const lastCombination = item.kind === "cross" ? item.automatic.at(-1)?.[1] : undefined;
  return item.bins.length + (lastCombination ?? -1) + 1;
}

/** A slot past the declared bins is a combination, and those have hits only if they count. */
export function isCountedSlot(item: ItemModel, slot: number): boolean {
  return slot >= item.bins.length || item.bins[slot]!.kind === "counted";
}

/** The numbering of a cross's combinations. */
export class Grid {
  /** The names of each point's counted bins. */
  readonly axes: readonly (readonly string[])[];
  readonly size: number;

  constructor(points: readonly PointModel[]) {
    this.axes = points.map((point) => countedBins(point).map((bin) => bin.name));
    this.size = this.axes.reduce((size, axis) => size * axis.length, 1);
  }

  static of(group: Pick<GroupModel, "items">, cross: CrossModel): Grid {
    const points = group.items.filter((item) => item.kind === "point");
    return new Grid(cross.points.map((name) => points.find((point) => point.name === name)!));
  }

  combination(positions: readonly number[]): number {
    return this.axes.reduce((sum, axis, i) => sum * axis.length + positions[i]!, 0);
  }

  positions(combination: number, into: number[] = this.axes.map(() => 0)): number[] {
    for (let i = this.axes.length - 1, rest = combination; i >= 0; i--) {
      const { length } = this.axes[i]!;
      into[i] = rest % length;
      rest = Math.floor(rest / length);
    }
    return into;
  }

  binNames(combination: number): string[] {
    return this.positions(combination).map((position, i) => this.axes[i]![position]!);
  }

  name(combination: number): string {
    return `<${this.binNames(combination).join(",")}>`;
  }
}

/** The combinations of a named cross bin, which are never too large for a number. */
export function combinationSpans(bin: BinModel): readonly Span[] {
  return bin.ranges as readonly Span[];
}

export function* spanValues(spans: readonly Span[]): Generator<number> {
  for (const [lo, hi] of spans) for (let value = lo; value <= hi; value++) yield value;
}

/** Adds a value that is no smaller than any before it. */
export function extendSpans(spans: [number, number][], value: number): void {
  const last = spans.at(-1);
  if (last !== undefined && value <= last[1] + 1) last[1] = value;
  else spans.push([value, value]);
}

export function spansHave<T extends number | bigint>(spans: readonly Span<T>[], value: T): boolean {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (spans[middle]![1] < value) low = middle + 1;
    else high = middle;
  }
  return low < spans.length && spans[low]![0] <= value;
}
