// What can be learnt about a constraint function only from its source text.

const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`/g;
const FIRST_PARAMETER = /^(?:(?:function\b)?[\s\w$]*\()?\s*([\w$]+)/;

/** The source that ends at `end`, back to the start of a chain such as `t.a.lt(f(x))`. */
function chainEndingAt(source: string, end: number): string {
  let start = end;
  for (let depth = 0; start > 0; start--) {
    const character = source[start - 1]!;
    if (character === ")") depth++;
    else if (character === "(" && depth-- === 0) break;
    else if (depth === 0 && !/[\w$.(]/.test(character)) break;
  }
  return source.slice(start, end);
}

/**
 * Whether a constraint function says `t.something || ...`. The right side never runs, so unlike
 * every other misused operator this leaves no sign but in the source.
 */
export function shortCircuits(body: object): boolean {
  const text = Function.prototype.toString.call(body);
  if (!text.includes("||")) return false;
  const source = text.replace(COMMENTS_AND_STRINGS, "").replace(/\s*(\.|\|\|)/g, "$1");
  const parameter = FIRST_PARAMETER.exec(source)?.[1];
  return [...source.matchAll(/\|\|/g)].some(({ index }) => {
    return chainEndingAt(source, index).replace(/^\(+/, "").startsWith(`${parameter}.`);
  });
}

const ARROW = /^\(?\s*([\w$]+)\s*\)?\s*=>([^]*)$/;
/** A name that is not a property's. Three dots are a spread, and so do not make it one. */
const VARIABLE = /(?<![\w$]|(?<!\.\.)\.\s*)[A-Za-z_$][\w$]*/g;
const CONSTANT_WORDS = ["true", "false", "return"];

/** Whether it is sure to use no variable but its first argument. In any doubt, false. */
export function readsOnlyItsArgument(body: object): boolean {
  const text = Function.prototype.toString.call(body);
  const [, parameter, code] = ARROW.exec(text.replace(COMMENTS_AND_STRINGS, "0")) ?? [];
  if (code === undefined || text.includes("`") || /[^\s!-~]|[\\/]/.test(code)) return false;
  const names = code.match(VARIABLE) ?? [];
  return names.every((name) => name === parameter || CONSTANT_WORDS.includes(name));
}
