import { groupBy } from "./canonical.ts";
import type { BinModel, CrossModel, GroupModel, Hits, ItemModel, Span } from "./format.ts";
import { combinationSpans, extendSpans, Grid, itemKey, slotCount, spanValues } from "./slots.ts";
import { Tally } from "./tally.ts";

export function binKey(bin: BinModel): string {
  return `${bin.kind} ${bin.name}`;
}

/** Where one item of one model lies in the union. */
interface Placement {
  readonly item: number;
  slot(slot: number): number;
}

interface Version<I extends ItemModel = ItemModel> {
  readonly model: GroupModel;
  readonly item: I;
}

/** Models of one type, joined by name. Where their options disagree, the largest counts. */
export class Union {
  readonly model: GroupModel;
  readonly #placements = new Map<ItemModel, Placement>();

  constructor(models: readonly GroupModel[]) {
    if (models.length === 1) {
      this.model = models[0]!;
      this.model.items.forEach((model, item) => this.#placements.set(model, { item, slot: same }));
      return;
    }
    const items: ItemModel[] = [];
    this.model = {
      ...models[0]!,
      weight: largest(models, "weight"),
      goal: largest(models, "goal"),
      mergeInstances: models.some((model) => model.mergeInstances),
      items,
    };
    // A cross follows its points in its own model, so here too they are joined before it.
    const versions = models.flatMap((model) => model.items.map((item) => ({ model, item })));
    for (const group of groupBy(versions, ({ item }) => itemKey(item))) {
      items.push(this.#join(group));
    }
  }

  place(item: ItemModel): Placement {
    return this.#placements.get(item)!;
  }

  /** Adds up the hits of instances of the joined models, giving one tally for each item. */
  sum(instances: Iterable<{ model: GroupModel; hits: readonly Hits[] }>): Tally[] {
    const tallies = this.model.items.map((item) => new Tally(slotCount(item)));
    for (const { model, hits } of instances) {
      model.items.forEach((item, i) => {
        const place = this.place(item);
        for (const [slot, count] of hits[i]!) tallies[place.item]!.add(place.slot(slot), count);
      });
    }
    return tallies;
  }

  #join(versions: readonly Version[]): ItemModel {
    const items = versions.map(({ item }) => item);
    const members = [...new Set(items.flatMap((item) => membersOf(item) ?? []))];
    const bins = groupBy(
      items.flatMap((item) => binsAmong(members, item)),
      binKey,
    )
      .map(([bin]) => bin!)
      .sort((a, b) => Number(b.kind === "counted") - Number(a.kind === "counted"));
    const joined = {
      ...items[0]!,
      weight: largest(items, "weight"),
      goal: largest(items, "goal"),
      atLeast: largest(items, "atLeast"),
      bins,
    };
    if (joined.kind === "cross") return this.#joinCross(joined, versions as Version<CrossModel>[]);
    for (const item of items) this.#place(item, bins, same);
    return { ...joined, members: items.every(membersOf) ? members : undefined };
  }

  #joinCross(joined: CrossModel, versions: readonly Version<CrossModel>[]): CrossModel {
    const grid = Grid.of(this.model, joined);
    const automatic: number[][] = [];
    const named: number[][][] = joined.bins.map(() => []);
    for (const { model, item } of versions) {
      const renumber = renumbering(Grid.of(model, item), grid);
      const place = this.#place(item, joined.bins, renumber);
      automatic.push(Array.from(spanValues(item.automatic), renumber));
      item.bins.forEach((bin, slot) => {
        named[place.slot(slot)]!.push(Array.from(spanValues(combinationSpans(bin)), renumber));
      });
    }
    const bins = joined.bins.map((bin, slot) => ({ ...bin, ranges: toSpans(named[slot]!) }));
    return { ...joined, bins, automatic: toSpans(automatic) };
  }

  #place(item: ItemModel, bins: readonly BinModel[], renumber: (n: number) => number): Placement {
    const slots = positionsIn(bins.map(binKey), item.bins.map(binKey));
    const placement = {
      item: this.model.items.length,
      slot: (slot: number) => slots[slot] ?? bins.length + renumber(slot - slots.length),
    };
    this.#placements.set(item, placement);
    return placement;
  }
}

function membersOf(item: ItemModel): readonly string[] | undefined {
  return item.kind === "point" ? item.members : undefined;
}

/** An item's bins, with an enum's values given as positions among `members`. */
function binsAmong(members: readonly string[], item: ItemModel): readonly BinModel[] {
  const own = membersOf(item);
  if (own === undefined) return item.bins;
  const moves = positionsIn(members, own);
  return item.bins.map((bin) => {
    const values = bin.ranges.map(([lo, hi]) => moves.slice(Number(lo), Number(hi) + 1));
    return { ...bin, ranges: toSpans(values) };
  });
}

function same(value: number): number {
  return value;
}

function largest<K extends string>(records: readonly Record<K, number>[], key: K): number {
  return records.reduce((most, record) => Math.max(most, record[key]), 0);
}

function positionsIn(all: readonly string[], some: readonly string[]): number[] {
  const positions = new Map(all.map((name, position) => [name, position]));
  return some.map((name) => positions.get(name)!);
}

function renumbering(from: Grid, to: Grid): (combination: number) => number {
  const moves = from.axes.map((axis, i) => positionsIn(to.axes[i]!, axis));
  return (combination) =>
    to.combination(from.positions(combination).map((position, i) => moves[i]![position]!));
}

function toSpans(lists: readonly number[][]): Span[] {
  const spans: [number, number][] = [];
  for (const value of Float64Array.from(lists.flat()).sort()) extendSpans(spans, value);
  return spans;
}
