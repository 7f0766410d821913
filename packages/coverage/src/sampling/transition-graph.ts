import { getOrAdd } from "../database/canonical.ts";
import { PRECEDENCE } from "../model/declaration.ts";
import type { PointBin } from "../model/point-bins.ts";
import type { Path } from "../model/transition-path.ts";
import type { ValueSet } from "../model/value-set.ts";

/** A place in a transition, which takes one sample. */
export interface Place {
  readonly id: number;
  readonly bin: number;
  readonly precedence: number;
  /** The index of the set that the sample must be in or, for a gap, must not be in. */
  readonly set: number;
  readonly isGap: boolean;
  readonly next: Place[];
  isEnd: boolean;
}

/** A point's transition bins as a graph of places, with repetitions unrolled. */
export class TransitionGraph {
  readonly sets: ValueSet[] = [];
  /** For each bin, the places at which a match can begin. */
  readonly starts: readonly (readonly Place[])[];
  readonly #setIndexes = new Map<string, number>();
  #places = 0;

  constructor(bins: readonly PointBin[]) {
    this.starts = bins.map(({ kind, paths = [] }, bin) =>
      paths.flatMap((path) => this.#addPath(path, bin, PRECEDENCE[kind])),
    );
  }

  #addPath(path: Path, bin: number, precedence: number): Place[] {
    const starts: Place[] = [];
    let exits: Pick<Place, "next" | "isEnd">[] = [{ next: starts, isEnd: false }];
    for (const { set: values, form, least, most } of path) {
      const set = getOrAdd(
        this.#setIndexes,
        values.intervals.join(),
        () => this.sets.push(values) - 1,
      );
      const addAfter = (before: typeof exits, isGap: boolean): Place => {
        const place: Place = {
          id: this.#places++,
          bin,
          precedence,
          set,
          isGap,
          next: [],
          isEnd: false,
        };
        for (const { next } of isGap ? [...before, place] : before) next.push(place);
        return place;
      };
      let before = exits;
      exits = [];
      for (let times = 1; times <= most; times++) {
        if (form !== "consecutive") before = [...before, addAfter(before, true)];
        before = [addAfter(before, false)];
        if (times >= least) exits.push(...before);
      }
      if (form === "nonConsecutive") exits.push(addAfter(exits, true));
    }
    for (const exit of exits) exit.isEnd = true;
    return starts;
  }
}
