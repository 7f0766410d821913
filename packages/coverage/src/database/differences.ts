import { groupBy } from "./canonical.ts";
import type { AssertionRecord, GroupModel, ItemModel } from "./format.ts";
import { countedTotal, itemKey } from "./slots.ts";
import { binKey } from "./union.ts";

const NAMES_SHOWN = 5;

/** One sentence for each way in which the models that runs had for one instance disagree. */
export function modelDifferences(models: readonly GroupModel[]): string[] {
  if (models.length === 1) return [];
  const { name } = models[0]!;
  const versions = groupBy(
    models.flatMap((model) => model.items),
    itemKey,
  );
  return [
    ...optionDifferences(name, models, ["weight", "goal", "mergeInstances"]),
    ...versions.flatMap((items) => itemDifferences(name, items, models.length)),
  ];
}

export function assertionDifferences(assertions: readonly AssertionRecord[]): string[] {
  return groupBy(assertions, ({ name }) => name).flatMap((same) =>
    optionDifferences(same[0]!.name, same, ["kind"]),
  );
}

function itemDifferences(group: string, items: readonly ItemModel[], models: number): string[] {
  const first = items[0]!;
  const path = `${group}.${first.name}`;
  const found = optionDifferences(path, items, ["weight", "goal", "atLeast"]);
  if (items.length < models) {
    const what = first.kind === "cross" ? `cross of ${first.points.join(", ")}` : "point";
    found.push(`${path}: only some runs have this ${what}`);
  }
  const bins = groupBy(
    items.flatMap((item) => item.bins),
    binKey,
  );
  const partial = bins.filter((same) => same.length < items.length);
  if (partial.length > 0) found.push(`${path}: only some runs have ${listBins(partial)}`);
  const changed = bins.filter((same) => differ(same));
  if (changed.length > 0) found.push(`${path}: runs disagree on what is in ${listBins(changed)}`);
  if (differ(items.map((item) => (item.kind === "point" ? item.members : item.automatic)))) {
    const totals = distinct(items.map(countedTotal)).join(" or ");
    const what = first.kind === "cross" ? `combinations (${totals} bins)` : "enum's members";
    found.push(`${path}: runs disagree on the ${what}`);
  }
  return found;
}

function optionDifferences<R>(
  path: string,
  records: readonly R[],
  options: readonly (keyof R & string)[],
): string[] {
  return options.flatMap((option) => {
    const values = distinct(records.map((record) => record[option]));
    return values.length > 1
      ? [`${path}: ${option} differs between runs (${values.join(", ")})`]
      : [];
  });
}

function listBins(bins: readonly ItemModel["bins"][]): string {
  const names = bins
    .slice(0, NAMES_SHOWN)
    .map(([bin]) => (bin!.kind === "counted" ? bin!.name : `${bin!.name} (${bin!.kind})`));
  const more = bins.length > NAMES_SHOWN ? ` and ${bins.length - NAMES_SHOWN} more` : "";
  return `${bins.length === 1 ? "bin" : "bins"} ${names.join(", ")}${more}`;
}

function distinct<T>(values: readonly T[]): T[] {
  return [...new Set(values)];
}

function differ(values: readonly unknown[]): boolean {
  return distinct(values.map((value) => JSON.stringify(value))).length > 1;
}
