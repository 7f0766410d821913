import { canonicalName } from "@ovm-ts/kernel";

/** Tests names against a pattern in which `*` is any text, ignoring case and underscores. */
export function namePattern(pattern: string): (name: string) => boolean {
  const literals = canonicalName(pattern)
    .split(/\*+/)
    .map((literal) => literal.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
  const expression = new RegExp(`^${literals.join(".*")}$`, "s");
  return (name) => expression.test(canonicalName(name));
}

/** The names that the pattern means: itself if it is one of them, else all that it matches. */
export function matchNames(pattern: string, names: readonly string[]): string[] {
  return names.includes(pattern) ? [pattern] : names.filter(namePattern(pattern));
}
