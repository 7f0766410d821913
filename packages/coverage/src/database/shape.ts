/** A fault in stored data. It gathers its path on the way out, so sound data builds no strings. */
export class Damage extends Error {
  path = "";

  describe(): string {
    return `${this.path.replace(/^\./, "")} ${this.message}`;
  }
}

/** Checks a piece of parsed JSON and gives it back with its keys in a fixed order. */
export type Shape<T> = (value: unknown) => T;

export function within<T>(key: string | number, shape: Shape<T>, value: unknown): T {
  try {
    return shape(value);
  } catch (error) {
    if (error instanceof Damage) {
      error.path = (typeof key === "number" ? `[${key}]` : `.${key}`) + error.path;
    }
    throw error;
  }
}

export function matching<T>(expected: string, test: (value: unknown) => boolean): Shape<T> {
  return (value) => {
    if (test(value)) return value as T;
    const found = value === undefined ? "missing" : JSON.stringify(value).slice(0, 40);
    throw new Damage(`should be ${expected}, but is ${found}`);
  };
}

export function oneOf<const T>(...choices: T[]): Shape<T> {
  const expected = choices.map((choice) => JSON.stringify(choice)).join(" or ");
  return matching(expected, (value) => choices.includes(value as T));
}

export function optional<T>(shape: Shape<T>): Shape<T | undefined> {
  return (value) => (value === undefined ? undefined : shape(value));
}

const anyList = matching<unknown[]>("a list", Array.isArray);
const anyObject = matching<Record<string, unknown>>(
  "an object",
  (value) => typeof value === "object" && value !== null && !Array.isArray(value),
);

export function listOf<T>(shape: Shape<T>): Shape<T[]> {
  return (value) => anyList(value).map((element, index) => within(index, shape, element));
}

export function record<T>(fields: { [K in keyof T]-?: Shape<T[K]> }): Shape<T> {
  const entries = Object.entries<Shape<unknown>>(fields);
  return (value) => {
    const source = anyObject(value);
    const result: Record<string, unknown> = {};
    for (const [key, shape] of entries) {
      const field = within(key, shape, source[key]);
      if (field !== undefined) result[key] = field;
    }
    return result as T;
  };
}

/** Adds a check that needs the whole value. It gives the fault, if there is one. */
export function refined<T>(shape: Shape<T>, faultOf: (value: T) => string | undefined): Shape<T> {
  return (value) => {
    const result = shape(value);
    const fault = faultOf(result);
    if (fault !== undefined) throw new Damage(fault);
    return result;
  };
}
