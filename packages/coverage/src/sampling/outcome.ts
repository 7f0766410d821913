import type { BinKind } from "../database/format.ts";
import { PRECEDENCE, type Guard } from "../model/declaration.ts";

export interface SampledBin {
  readonly name: string;
  readonly kind: BinKind;
  readonly guard?: Guard;
}

/** What a value does to the bins of its item. */
export interface Outcome {
  readonly slots: readonly number[];
  /** The slot in the usual case of one counted bin without a guard, and otherwise -1. */
  readonly onlySlot: number;
}

/** Of the bins that hold a value, only those of the highest precedence are hit. */
export function outcomeOf(bins: readonly SampledBin[], holders: readonly number[]): Outcome {
  const precedenceOf = (slot: number): number => PRECEDENCE[bins[slot]!.kind];
  const highest = holders.reduce((most, slot) => Math.max(most, precedenceOf(slot)), 0);
  const slots = holders.filter((slot) => precedenceOf(slot) === highest);
  const only = slots.length === 1 ? bins[slots[0]!] : undefined;
  return { slots, onlySlot: only?.kind === "counted" && !only.guard ? slots[0]! : -1 };
}
