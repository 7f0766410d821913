import type { RandomStream } from "@ovm-ts/kernel";
import type { Domain } from "../math/domain.ts";
import type { Int } from "../math/int.ts";
import { values } from "../memory.ts";
import type { Variable } from "../problem/variable.ts";

/** Draws some variables together, evenly over a set that holds all their solutions. */
export interface Source {
  readonly variables: readonly Variable[];
  /** False rejects the attempt. */
  draw(random: RandomStream): boolean;
}

/** Up to this many values per draw, shuffling them all beats drawing again after a repeat. */
const MOST_SHUFFLED = 8;

/** Draws different values of a domain, every arrangement being as likely as any other. */
export class DistinctValues {
  /** The latest values drawn come first. */
  readonly drawn: Int[] = [];
  readonly #domain: Domain;
  readonly #count: number;
  readonly #pool: readonly Int[] | undefined;

  constructor(domain: Domain, count: number) {
    this.#domain = domain;
    this.#count = count;
    if (domain.size <= count * MOST_SHUFFLED) {
      this.#pool = Array.from({ length: domain.size as number }, (_, i) => domain.at(i));
    }
  }

  draw(random: RandomStream): void {
    const { drawn } = this;
    const pool = this.#pool;
    if (pool === undefined) {
      const seen = new Set<Int>();
      while (seen.size < this.#count) {
        const [position, value] = [seen.size, this.#domain.draw(random)];
        drawn[position] = value;
        seen.add(value);
      }
      return;
    }
    for (let i = 0; i < pool.length; i++) drawn[i] = pool[i]!;
    for (let i = 0; i < this.#count; i++) {
      const j = i + random.below(pool.length - i);
      const value = drawn[j]!;
      drawn[j] = drawn[i]!;
      drawn[i] = value;
    }
  }
}

/** Variables that share a domain and must all differ. */
export class DistinctSource implements Source {
  readonly variables: readonly Variable[];
  readonly #values: DistinctValues;

  constructor(variables: readonly Variable[], domain: Domain) {
    this.variables = variables;
    this.#values = new DistinctValues(domain, variables.length);
  }

  draw(random: RandomStream): boolean {
    this.#values.draw(random);
    const { variables } = this;
    const { drawn } = this.#values;
    for (let i = 0; i < variables.length; i++) values[variables[i]!.slot] = drawn[i]!;
    return true;
  }
}

/** Sorts variables into classes that have the same domain. */
export function byDomain(
  variables: readonly Variable[],
  domainOf: (variable: Variable) => Domain,
): { domain: Domain; members: Variable[] }[] {
  const classes: { domain: Domain; members: Variable[] }[] = [];
  for (const variable of variables) {
    const domain = domainOf(variable);
    const same = classes.findLast((other) => other.domain.equals(domain));
    if (same) same.members.push(variable);
    else classes.push({ domain, members: [variable] });
  }
  return classes;
}
