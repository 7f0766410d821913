import { compareNames, firstLocation, groupBy } from "../database/canonical.ts";
import { assertionDifferences, modelDifferences } from "../database/differences.ts";
import type { CoverageDatabase, GroupModel } from "../database/format.ts";
import type { GroupRecord, InstanceRecord } from "../database/format.ts";
import { Union } from "../database/union.ts";
import { findByName } from "../find-by-name.ts";
import { itemScore, meanScore, totalOf } from "./formula.ts";
import { crossFigures, pointFigures } from "./items.ts";
import type { CoverageFigures, CrossFigures, GroupFigures, Hole } from "./types.ts";
import type { InstanceFigures, PointFigures, TypeFigures } from "./types.ts";

/** An instance as the runs with one model saw it. */
export interface InstancePart extends InstanceRecord {
  readonly model: GroupModel;
}

/** Works out every figure. The API and all reports take theirs from here. */
export function coverageFigures(database: CoverageDatabase): CoverageFigures {
  const records = recordsByType(database);
  const types = records.map(typeFigures);
  const differences = records
    .flatMap(partsByInstance)
    .flatMap((parts) => modelDifferences(parts.map(({ model }) => model)));
  return {
    coverage: totalOf(types),
    passed: database.runs.every((run) => run.passed),
    runs: database.runs,
    types,
    assertions: database.assertions.map((record) => ({ ...record, covered: record.passes > 0 })),
    differences: [...new Set(differences), ...assertionDifferences(database.assertions)],
    holes: holesOfAll(types),
  };
}

export function recordsByType(database: CoverageDatabase): GroupRecord[][] {
  return groupBy(database.groups, ({ model }) => model.name);
}

export function partsByInstance(records: readonly GroupRecord[]): InstancePart[][] {
  const parts = records.flatMap(({ model, instances }) =>
    instances.map((instance) => ({ ...instance, model })),
  );
  return groupBy(parts.sort(compareNames), ({ name }) => name);
}

export function itemsOf(
  group: Pick<GroupFigures, "points" | "crosses">,
): (PointFigures | CrossFigures)[] {
  return [...group.points, ...group.crosses];
}

export function instanceFigures(parts: readonly InstancePart[]): InstanceFigures {
  const union = new Union(parts.map(({ model }) => model));
  const weight = Math.max(...parts.map((part) => part.weight));
  return { ...groupFigures(union, parts, weight, parts[0]!.name), weight };
}

export function typeFigures(records: readonly GroupRecord[]): TypeFigures {
  const union = new Union(records.map(({ model }) => model));
  const { name, mergeInstances, comment } = union.model;
  const parts = partsByInstance(records);
  const instances = parts.map(instanceFigures);
  const merged = groupFigures(union, parts.flat(), 1, undefined);
  return {
    ...merged,
    ...(!mergeInstances && meanOfInstances(instances, merged.weight)),
    mergeInstances,
    comment,
    location: records.map(({ location }) => location).reduce(firstLocation),
    instances,
    itemCoverage(itemName) {
      const item = findByName(itemsOf(merged), itemName, `Covergroup "${name}" has no item`);
      if (mergeInstances) return item.coverage;
      const scores = instances.flatMap((instance) =>
        itemsOf(instance)
          .filter((own) => own.name === item.name)
          .map((own) => ({ ...itemScore(own), weight: instance.weight })),
      );
      return meanScore(scores, item.weight).coverage;
    },
  };
}

function meanOfInstances(instances: readonly InstanceFigures[], weight: number) {
  const counted = instances.filter((instance) => instance.weight > 0);
  return {
    ...meanScore(instances, weight),
    holes: holesOfAll(counted),
    holeCount: counted.reduce((sum, instance) => sum + instance.holeCount, 0),
  };
}

function groupFigures(
  union: Union,
  parts: readonly InstancePart[],
  instanceWeight: number,
  instance: string | undefined,
): GroupFigures {
  const { model } = union;
  const tallies = union.sum(parts);
  const items = model.items.map((item, i) =>
    item.kind === "point"
      ? pointFigures(item, tallies[i]!)
      : crossFigures(model, item, tallies[i]!),
  );
  const weighted = items.filter((item) => item.weight > 0);
  const owner = { type: model.name, ...(instance !== undefined && { instance }) };
  return {
    name: instance ?? model.name,
    ...meanScore(items.map(itemScore), model.weight * instanceWeight),
    goal: model.goal,
    points: items.filter((item) => item.kind === "point"),
    crosses: items.filter((item) => item.kind === "cross"),
    holes: { [Symbol.iterator]: () => findHoles(owner, weighted) },
    holeCount: weighted.reduce((sum, item) => sum + item.countedBins - item.coveredBins, 0),
  };
}

function* findHoles(
  owner: Pick<Hole, "type" | "instance">,
  items: readonly (PointFigures | CrossFigures)[],
): Generator<Hole> {
  for (const { name: item, atLeast, bins, coveredBins, countedBins } of items) {
    if (coveredBins === countedBins) continue;
    for (const { name: bin, kind, covered, values, hits } of bins) {
      if (kind === "counted" && !covered) yield { ...owner, item, bin, values, hits, atLeast };
    }
  }
}

function holesOfAll(groups: readonly GroupFigures[]): Iterable<Hole> {
  return {
    *[Symbol.iterator]() {
      for (const group of groups) yield* group.holes;
    },
  };
}

export function firstOf<T>(values: Iterable<T>, limit: number): T[] {
  const first: T[] = [];
  for (const value of values) {
    if (first.length >= limit) break;
    first.push(value);
  }
  return first;
}
