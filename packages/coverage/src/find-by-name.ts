import { canonicalName, didYouMean } from "@ovm-ts/kernel";
import { CovergroupError } from "./errors.ts";

/** `lacks` begins the error, such as `Covergroup "bus" has no point or cross`. */
export function findByName<T extends { readonly name: string }>(
  candidates: readonly T[],
  name: string,
  lacks: string,
): T {
  const found =
    candidates.find((candidate) => candidate.name === name) ??
    candidates.find((candidate) => canonicalName(candidate.name) === canonicalName(name));
  if (found !== undefined) return found;
  const names = [...new Set(candidates.map((candidate) => candidate.name))];
  const hint = didYouMean(name, names) || ` It has: ${names.slice(0, 10).join(", ") || "none"}.`;
  throw new CovergroupError(`${lacks} named "${name}".${hint}`);
}
