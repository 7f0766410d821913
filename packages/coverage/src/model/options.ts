import type { Bin, Values } from "./bins.ts";
import type { Selection } from "./selection.ts";

interface CommonOptions {
  /** Its share of the mean above it, a whole number. Default 1, and not inherited. */
  weight?: number;
  /** The percentage to report against. It changes no figure. Default 100, and not inherited. */
  goal?: number;
  /** The hits that cover a bin. Default 1; a group's is the default for its items. */
  atLeast?: number;
  comment?: string;
}

export interface CovergroupOptions extends CommonOptions {
  /** The default for the group's points. Default 64. */
  autoBinMax?: number;
  /** Take type coverage from the instances' hits added together, not from their mean. */
  mergeInstances?: boolean;
}

export interface PointOptions<T, V> extends CommonOptions {
  /** The value's size in bits. Automatic bins need it, as do integers beyond 2^53. */
  width?: number;
  signed?: boolean;
  /** Every member of an enum. Each gets an automatic bin. */
  values?: readonly V[];
  /** The most automatic bins. */
  autoBinMax?: number;
  bins?: Readonly<Record<string, Bin<T, V>>>;
  /** Values or transitions to take out of all bins. */
  ignore?: Readonly<Record<string, Bin<T, V>>> | Values<V>;
  /** Like `ignore`, and a hit is an error. */
  illegal?: Readonly<Record<string, Bin<T, V>>> | Values<V>;
  /** While it gives false the point is not read, and crosses of it record nothing. */
  iff?: (sample: T) => boolean;
}

export type CrossBin<T> = Selection | { select: Selection; iff: (sample: T) => boolean };

export interface CrossOptions<T> extends CommonOptions {
  /** Each replaces the combinations that it selects with one bin. */
  bins?: Readonly<Record<string, CrossBin<T>>>;
  ignore?: Readonly<Record<string, CrossBin<T>>> | Selection;
  illegal?: Readonly<Record<string, CrossBin<T>>> | Selection;
  iff?: (sample: T) => boolean;
}
