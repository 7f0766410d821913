import type { CoverageFigures, GroupFigures, TypeFigures } from "@ovm-ts/coverage";
import { namePattern } from "../input/name-pattern.ts";

/** Something that a plan's name means, and how far it is covered. */
export interface Measure {
  readonly name: string;
  readonly score: number;
}

interface Item extends Measure {
  /** The counted bins. They are made as they are read, since a cross can have millions. */
  bins(): Iterable<Measure>;
}

/** The things that `pattern` means: the one of exactly that name, or else all that it matches. */
export function select<T extends { readonly name: string }>(
  pattern: string,
  from: Iterable<T>,
): T[] {
  const matches = namePattern(pattern);
  const found: T[] = [];
  for (const thing of from) if (matches(thing.name)) found.push(thing);
  const exact = found.filter(({ name }) => name === pattern);
  return exact.length > 0 ? exact : found;
}

function itemsOf(group: GroupFigures) {
  return [...group.points, ...group.crosses];
}

/** Each bin's score is the weighted share of the groups in which it is covered. */
function* binsOf(groups: readonly GroupFigures[], itemName: string): Generator<Measure> {
  const weights = new Map<string, { covered: number; all: number }>();
  for (const group of groups) {
    const weight = groups.length === 1 ? 1 : group.weight;
    for (const bin of itemsOf(group).find(({ name }) => name === itemName)?.bins ?? []) {
      if (bin.kind !== "counted") continue;
      const { covered = 0, all = 0 } = weights.get(bin.name) ?? {};
      weights.set(bin.name, { covered: covered + (bin.covered ? weight : 0), all: all + weight });
    }
  }
  for (const [name, { covered, all }] of weights)
    yield { name, score: all && (100 * covered) / all };
}

function scoreOf(group: GroupFigures): number {
  return group.isEmpty ? 0 : group.coverage;
}

function typeItems(type: TypeFigures): Item[] {
  return itemsOf(type).map(({ name, countedBins }) => ({
    name: `${type.name}.${name}`,
    score: countedBins === 0 ? 0 : type.itemCoverage(name),
    bins: () => binsOf(type.mergeInstances ? [type] : type.instances, name),
  }));
}

function instanceItems(prefix: string, instance: GroupFigures): Item[] {
  return itemsOf(instance).map(({ name, countedBins, coverage }) => ({
    name: `${prefix}.${name}`,
    score: countedBins === 0 ? 0 : coverage,
    bins: () => binsOf([instance], name),
  }));
}

/** Looks up `group`, `group.item` and `group.item.bin`, where a group can be `group[instance]`. */
export class CoverageNames {
  readonly #scopes: { groups: Measure[]; items: Item[] }[];

  constructor({ types }: CoverageFigures) {
    const instances = types.flatMap((type) =>
      type.instances.map((instance) => ({ name: `${type.name}[${instance.name}]`, instance })),
    );
    this.#scopes = [
      {
        groups: types.map((type) => ({ name: type.name, score: scoreOf(type) })),
        items: types.flatMap(typeItems),
      },
      {
        groups: instances.map(({ name, instance }) => ({ name, score: scoreOf(instance) })),
        items: instances.flatMap(({ name, instance }) => instanceItems(name, instance)),
      },
    ];
  }

  /** The widest things that match, so that `bus.*` is the items of `bus` and not their bins too. */
  find(pattern: string): Measure[] {
    for (const { groups, items } of this.#scopes) {
      for (const level of [groups, items, binsUnder(pattern, items)]) {
        const found = select(pattern, level);
        if (found.length > 0) return found;
      }
    }
    return [];
  }

  /** The names that a pattern that matches nothing may be a misspelling of. */
  candidatesFor(pattern: string): string[] {
    const bins = this.#scopes.flatMap(({ items }) => [...binsUnder(pattern, items)]);
    const { groups, items } = this.#scopes[/^[^.]*\[/.test(pattern) ? 1 : 0]!;
    const near = bins.length > 0 ? bins.slice(0, 1000) : [...groups, ...items];
    return near.map(({ name }) => name);
  }
}

/** The bins of the items that the pattern, up to one of its dots, means. */
function* binsUnder(pattern: string, items: readonly Item[]): Generator<Measure> {
  const prefixes = [...pattern.matchAll(/\./g)].map(({ index }) => pattern.slice(0, index));
  for (const item of new Set(prefixes.flatMap((prefix) => select(prefix, items)))) {
    for (const { name, score } of item.bins()) yield { name: `${item.name}.${name}`, score };
  }
}
