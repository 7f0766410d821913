import { Range } from "@ovm-ts/kernel";
import { describeRanges } from "../figures/items.ts";
import { Repetition, type RepeatForm, type Transition } from "./bins.ts";
import type { Declaration } from "./declaration.ts";
import type { Domain } from "./domain.ts";
import { countValues, listValues, valueSet, type ValueSet } from "./value-set.ts";

const MAX_REPEATS = 1000;
const SIGNS: Record<RepeatForm, string> = { consecutive: "*", goto: "->", nonConsecutive: "=" };

export interface PathStep {
  readonly set: ValueSet;
  readonly form: RepeatForm;
  readonly least: number;
  readonly most: number;
}

export type Path = readonly PathStep[];

export function resolvePath(
  { steps }: Transition<unknown>,
  domain: Domain,
  bin: Declaration,
): Path {
  const path = steps.map((step) => {
    const { form, values, times } =
      step instanceof Repetition ? step : new Repetition("consecutive", step, 1);
    const [lo, hi] = times instanceof Range ? [Number(times.lo), Number(times.hi)] : [times, times];
    const least = bin.wholeNumber("the repeat count", lo, 1, MAX_REPEATS);
    const most = bin.wholeNumber("the repeat count", hi, least, MAX_REPEATS);
    return { set: valueSet(domain.intervalsOf(values, bin)), form, least, most };
  });
  if (path.length > 0) return path;
  throw bin.error("a transition needs steps, such as transition(1, 2).");
}

export function describePath(path: Path, domain: Domain): string {
  const steps = path.map(({ set, form, least, most }) => {
    const values = describeRanges(set.intervals, domain.members).join(",");
    if (form === "consecutive" && most === 1) return values;
    return `${values}[${SIGNS[form]}${least === most ? least : `${least}:${most}`}]`;
  });
  return steps.join("=>");
}

/** How many paths of single values {@link singlePaths} would give. */
export function countSinglePaths(path: Path): bigint {
  return path.reduce((product, { set, least, most }) => {
    let ways = 0n;
    for (let times = least; times <= most; times++)
      ways += countValues(set.intervals) ** BigInt(times);
    return product * ways;
  }, 1n);
}

export function singlePaths(path: Path, bin: Declaration): Path[] {
  let paths: Path[] = [[]];
  for (const { set, form, least, most } of path) {
    if (form !== "consecutive") {
      throw bin.error(`each() cannot list the paths of ${form}(), which have no end. Use one bin.`);
    }
    const singles = Array.from(listValues(set.intervals), (value) => ({
      set: valueSet([[value, value]]),
      form,
      least: 1,
      most: 1,
    }));
    let growing = paths;
    paths = [];
    for (let times = 1; times <= most; times++) {
      growing = growing.flatMap((start) => singles.map((single) => [...start, single]));
      if (times >= least) paths = paths.concat(growing);
    }
  }
  return paths;
}
