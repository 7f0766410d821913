import type { Interval } from "../math/domain.ts";
import { bitLength } from "../math/int.ts";
import { bitsOf } from "../problem/bounds.ts";
import { evaluate } from "../problem/evaluate.ts";
import { isKnown, type Unknowns } from "../problem/linear.ts";
import type { Term } from "../problem/term.ts";
import type { Variable } from "../problem/variable.ts";

/** How many bits of a diagram stand for a variable. */
export interface Encoding {
  readonly variable: Variable;
  readonly width: number;
  readonly signed: boolean;
}

export function encodingOf(variable: Variable, bounds: Interval): Encoding {
  const signed = bounds[0] < 0;
  return { variable, signed, width: Math.max(bitsOf(bounds) + (signed ? 1 : 0), 1) };
}

/** Which bit each level of a diagram tests, from the top. The size of the diagram hangs on it. */
export interface Layout {
  readonly encodings: readonly Encoding[];
  readonly levels: readonly { readonly encoding: Encoding; readonly bit: number }[];
}

const bitsDown = (encoding: Encoding) =>
  Array.from({ length: encoding.width }, (_, i) => ({ encoding, bit: encoding.width - 1 - i }));

/** One variable after another, those that most conditions mention first. It suits stars and chains. */
export function sequentialLayout(
  encodings: readonly Encoding[],
  conditions: readonly Term[],
): Layout {
  const uses = new Map<Variable, number>();
  for (const { variables } of conditions)
    for (const v of variables) uses.set(v, (uses.get(v) ?? 0) + 1);
  const isHub = ({ variable }: Encoding) => uses.get(variable)! * 2 >= encodings.length;
  const position = new Map([...uses.keys()].map((variable, i) => [variable, i]));
  const ordered = encodings.toSorted((a, b) => {
    return +isHub(b) - +isHub(a) || position.get(a.variable)! - position.get(b.variable)!;
  });
  return { encodings, levels: ordered.flatMap(bitsDown) };
}

const SCALING = ["mul", "div", "mod", "shl", "shr"];
const CONDITIONS = ["eq", "lt", "le", "inside", "unique", "not", "all", "any", "implies"];
const CONNECTIVES = ["not", "all", "any", "implies"];
const WIDEST_SELECTOR = 6;

/** The known variables that scale or shift unknown ones. A layout holds for one value of each. */
export function scalesIn(conditions: readonly Term[], unknowns: Unknowns): Set<Variable> {
  const scales = new Set<Variable>();
  function visit(term: Term): void {
    for (const arg of term.args) {
      if (!isKnown(arg, unknowns)) visit(arg);
      else if (SCALING.includes(term.op))
        for (const variable of arg.variables) scales.add(variable);
    }
  }
  conditions.forEach(visit);
  return scales;
}

/** Variables whose bits alternate, each shifted by an offset so that bits of equal weight meet. */
type Cluster = Map<Variable, number>;

/**
 * Interleaves the bits of variables that are compared or added. Variables that only select among
 * cases go on top. `parameters` are placed beside what they meet, and move nothing else.
 */
export function interleavedLayout(
  unknown: readonly Encoding[],
  parameters: readonly Encoding[],
  conditions: readonly Term[],
): Layout {
  const widths = new Map(unknown.map(({ variable, width }) => [variable, width]));
  const { comparisons, selectors } = findComparisons(conditions, widths);
  const clusters = new Map(
    unknown.map(({ variable }) => [variable, new Map([[variable, 0]]) as Cluster]),
  );
  const besides = new Map<Variable, { anchor: Variable; shift: number }>();
  for (const comparison of comparisons) {
    const members = comparison.filter(([v]) => widths.has(v) && !selectors.has(v));
    if (members.length === 0) continue;
    const [anchor, anchorShift] = members[0]!;
    const home = clusters.get(anchor)!;
    for (const [variable, shift] of members) {
      const cluster = clusters.get(variable)!;
      if (cluster === home) continue;
      const move = home.get(anchor)! + shift - anchorShift - cluster.get(variable)!;
      for (const [moved, offset] of cluster) clusters.set(moved, home.set(moved, offset + move));
    }
    for (const [variable, shift] of comparison) {
      if (!besides.has(variable)) besides.set(variable, { anchor, shift: shift - anchorShift });
    }
  }

  const breadth = (cluster: Cluster): number =>
    [...cluster.keys()].reduce(
      (most, v) => Math.max(most, selectors.has(v) ? 0 : widths.get(v)!),
      0,
    );
  const order = [...new Set(clusters.values())].sort((a, b) => breadth(a) - breadth(b));
  const ranks = new Map(order.map((cluster, rank) => [cluster, rank]));
  const encodings = [...parameters, ...unknown];
  const placed = encodings.flatMap((encoding) => {
    const { variable } = encoding;
    const beside = widths.has(variable) ? { anchor: variable, shift: 0 } : besides.get(variable);
    const cluster = beside && clusters.get(beside.anchor)!;
    const rank = cluster ? ranks.get(cluster)! : -1;
    const offset = cluster ? cluster.get(beside.anchor)! + beside.shift : 0;
    return bitsDown(encoding).map((level) => ({ ...level, rank, weight: level.bit + offset }));
  });
  return { encodings, levels: placed.sort((a, b) => a.rank - b.rank || b.weight - a.weight) };
}

/** The variables of each comparison, each with how far it is shifted left there. */
function findComparisons(conditions: readonly Term[], widths: ReadonlyMap<Variable, number>) {
  const comparisons: [Variable, number][][] = [];
  const selectors = new Set<Variable>();

  function visit(term: Term, shift: number, found: [Variable, number][]): void {
    const { op, args, variable } = term;
    if (variable) found.push([variable, shift]);
    if (CONDITIONS.includes(op)) comparisons.push((found = []));
    args.forEach((arg, i) => {
      const other = args[1 - i]!;
      if (CONNECTIVES.includes(op) || (op === "ite" && i === 0)) return visit(arg, 0, []);
      const isCount = (op === "shl" || op === "shr") && i === 1;
      if (
        isCount ||
        (op === "pick" && i === 0) ||
        (SCALING.includes(op) && !isKnown(other, widths))
      ) {
        for (const one of arg.variables) {
          if (widths.has(one) && (isCount || widths.get(one)! <= WIDEST_SELECTOR))
            selectors.add(one);
        }
      }
      const scaled = SCALING.includes(op) && (i === 0 || op === "mul") && isKnown(other, widths);
      visit(arg, CONDITIONS.includes(op) ? 0 : scaled ? shift + shiftBy(op, other) : shift, found);
    });
  }
  for (const condition of conditions) visit(condition, 0, []);
  return { comparisons, selectors };
}

function shiftBy(op: string, scale: Term): number {
  const value = evaluate(scale);
  const bits = op === "shl" || op === "shr" ? Number(value) : bitLength(value) - 1;
  return op === "mod" ? 0 : op === "mul" || op === "shl" ? bits : -bits;
}
