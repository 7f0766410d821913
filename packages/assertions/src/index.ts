export type { Count } from "./arguments.ts";
export {
  clocked,
  type AssertOptions,
  type Clocking,
  type ClockingOptions,
  type CoverOptions,
} from "./clocking.ts";
export type { Assertion, AssertionKind, AssertionResult } from "./directive.ts";
export { PropertyError, UnmetObligationError } from "./errors.ts";
export { expr, not, type Condition, type Expr, type Operand } from "./expression.ts";
export { always, sEventually, strong, type PropertyExpr, type PropertyLike } from "./property.ts";
export {
  assertionResults,
  switchAssertionsOff,
  switchAssertionsOn,
  unmatchedAssertionPatterns,
} from "./registry.ts";
export { after, firstMatch, type SequenceExpr, type SequenceLike } from "./sequence.ts";
export {
  changed,
  countOnes,
  fell,
  isKnown,
  isUnknown,
  onehot,
  onehot0,
  past,
  rose,
  stable,
} from "./system-functions.ts";
