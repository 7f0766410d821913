import type { Span, StoredInteger } from "../database/format.ts";

export type Interval = Span<bigint>;

/** The values whose bits under `mask` equal `bits`. */
export interface Cube {
  readonly mask: bigint;
  readonly bits: bigint;
}

export interface Pattern extends Cube {
  readonly text: string;
}

/** Sorted intervals that do not touch, and the wildcards that would take too many of them. */
export interface ValueSet {
  readonly intervals: readonly Interval[];
  readonly patterns: readonly Pattern[];
}

export function compareIntegers(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function storeInteger(value: bigint): StoredInteger {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value.toString();
}

export function valueSet(
  intervals: readonly Interval[],
  patterns: readonly Pattern[] = [],
): ValueSet {
  const joined: [bigint, bigint][] = [];
  for (const [lo, hi] of intervals.toSorted((a, b) => compareIntegers(a[0], b[0]))) {
    const last = joined.at(-1);
    if (last === undefined || lo > last[1] + 1n) joined.push([lo, hi]);
    else if (hi > last[1]) last[1] = hi;
  }
  return { intervals: joined, patterns };
}

export function unionOf(sets: readonly ValueSet[]): ValueSet {
  return valueSet(
    sets.flatMap((set) => set.intervals),
    sets.flatMap((set) => set.patterns),
  );
}

export function countValues(intervals: readonly Interval[]): bigint {
  return intervals.reduce((sum, [lo, hi]) => sum + hi - lo + 1n, 0n);
}

export function* listValues(intervals: readonly Interval[]): Generator<bigint> {
  for (const [lo, hi] of intervals) for (let value = lo; value <= hi; value++) yield value;
}

export function isEmptySet(set: ValueSet): boolean {
  return set.intervals.length === 0 && set.patterns.length === 0;
}

/**
 * What is left of `set`, which is empty only if nothing is. Where a pattern is involved it may hold
 * more than is left, since the exact answer could take a vast number of intervals.
 */
export function without(set: ValueSet, removed: ValueSet, width: number): ValueSet {
  const intervals = set.intervals.flatMap((interval) => subtract(interval, removed.intervals));
  if (set.patterns.length === 0 && removed.patterns.length === 0) return { ...set, intervals };
  const cover = cubesOf(removed, width);
  const survives = (cube: Cube): boolean => !isCovered(cube, cover);
  return {
    intervals: intervals.filter((interval) => alignedBlocks(interval, width).some(survives)),
    patterns: set.patterns.filter(survives),
  };
}

export function intersects(a: ValueSet, b: ValueSet, width: number): boolean {
  if (a.patterns.length === 0 && b.patterns.length === 0) {
    return a.intervals.some(([lo, hi]) => b.intervals.some(([from, to]) => lo <= to && from <= hi));
  }
  const others = cubesOf(b, width);
  return cubesOf(a, width).some((cube) => others.some((other) => overlap(cube, other)));
}

function subtract([lo, hi]: Interval, removed: readonly Interval[]): Interval[] {
  const left: Interval[] = [];
  for (const [from, to] of removed) {
    if (from > hi) break;
    if (to < lo) continue;
    if (from > lo) left.push([lo, from - 1n]);
    lo = to + 1n;
  }
  return lo <= hi ? [...left, [lo, hi]] : left;
}

function cubesOf({ intervals, patterns }: ValueSet, width: number): Cube[] {
  return [...intervals.flatMap((interval) => alignedBlocks(interval, width)), ...patterns];
}

function alignedBlocks([lo, hi]: Interval, width: number): Cube[] {
  const blocks: Cube[] = [];
  while (lo <= hi) {
    let size = 1n;
    while (lo % (2n * size) === 0n && lo + 2n * size - 1n <= hi) size *= 2n;
    blocks.push({ mask: BigInt.asUintN(width, -size), bits: BigInt.asUintN(width, lo) });
    lo += size;
  }
  return blocks;
}

function overlap(a: Cube, b: Cube): boolean {
  return ((a.bits ^ b.bits) & a.mask & b.mask) === 0n;
}

function isCovered(cube: Cube, cover: readonly Cube[]): boolean {
  const near = cover.filter((other) => overlap(cube, other));
  if (near.length === 0) return false;
  if (near.some((other) => (other.mask & ~cube.mask) === 0n)) return true;
  const undecided = near[0]!.mask & ~cube.mask;
  const bit = undecided & -undecided;
  return [0n, bit].every((set) =>
    isCovered({ mask: cube.mask | bit, bits: cube.bits | set }, near),
  );
}
