import { didYouMean } from "@ovm-ts/kernel";
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type Document } from "yaml";
import { inputError, plainKey, type Field } from "./field.ts";

interface Source {
  readonly file: string;
  readonly document: Document;
  readonly lines: LineCounter;
}

function placeAt({ file, lines }: Source, offset: number): string {
  return `${file}:${Math.max(1, lines.linePos(offset).line)}`;
}

/** A value in a YAML file. Each accessor demands a shape, and gives the line if it is not there. */
export class YamlValue {
  readonly place: string;
  readonly #source: Source;
  readonly #node: unknown;
  readonly #name: string;
  readonly #parents: readonly unknown[];

  constructor(source: Source, node: unknown, name: string, parents: readonly unknown[] = []) {
    this.#source = source;
    this.#node = isAlias(node) ? node.resolve(source.document) : node;
    this.#name = name;
    this.#parents = parents;
    this.place = placeAt(source, (node as { range?: number[] } | null)?.range?.[0] ?? 0);
    if (isAlias(node) && (this.#node === undefined || parents.includes(this.#node))) {
      throw inputError(
        this,
        `*${node.source} is not a usable alias. If it is a pattern, put it in quotes.`,
      );
    }
  }

  get isList(): boolean {
    return isSeq(this.#node);
  }

  get isMap(): boolean {
    return isMap(this.#node);
  }

  /** True for `key:` with nothing, `~` or `null` after it. */
  get isEmpty(): boolean {
    const node = this.#node;
    if (!isScalar(node)) return node === null;
    return node.type === "PLAIN" && /^(|~|null)$/i.test(String(node.value));
  }

  field(): Field {
    if (!isScalar(this.#node)) throw inputError(this, `${this.#name} must be a single value.`);
    return { text: String(this.#node.value).trim(), place: this.place };
  }

  /** A single value counts as a list of one. */
  list(): YamlValue[] {
    if (!isSeq(this.#node)) return [this];
    return this.#node.items.map((item) => this.#child(item, `an item of ${this.#name}`));
  }

  fields(): Field[] {
    return this.list().map((item) => item.field());
  }

  entries(): [Field, YamlValue][] {
    if (!isMap(this.#node)) throw inputError(this, `${this.#name} must be "key: value" pairs.`);
    const pairs = this.#node.items.map(({ key, value }): [Field, YamlValue] => {
      const name = this.#child(key, "a key").field();
      return [name, this.#child(value, `"${name.text}"`)];
    });
    const own = pairs.filter(([key]) => key.text !== "<<");
    const merged = pairs
      .flatMap(([key, value]) => (key.text === "<<" ? value.list() : []))
      .flatMap((base) => base.entries());
    return [...own, ...merged].filter(
      ([key], i, all) => all.findIndex(([other]) => other.text === key.text) === i,
    );
  }

  /** The values of a mapping, given each key's other spellings. Any other key is an error. */
  keys<Key extends string>(
    spellings: Record<Key, readonly string[]>,
  ): Partial<Record<Key, YamlValue>> {
    const known = Object.keys(spellings) as Key[];
    const values: Partial<Record<Key, YamlValue>> = {};
    for (const [key, value] of this.entries()) {
      const name = known.find((name) =>
        [name, ...spellings[name]].some((spelling) => plainKey(spelling) === plainKey(key.text)),
      );
      if (name === undefined) {
        const hint = didYouMean(key.text, known) || ` The keys here are ${known.join(", ")}.`;
        throw inputError(key, `unknown key "${key.text}".${hint}`);
      }
      if (name in values) throw inputError(key, `"${key.text}" gives "${name}" a second time.`);
      if (!value.isEmpty) values[name] = value;
    }
    return values;
  }

  #child(node: unknown, name: string): YamlValue {
    return new YamlValue(this.#source, node, name, [...this.#parents, this.#node]);
  }
}

export function parseYaml(text: string, file: string): YamlValue {
  const lines = new LineCounter();
  // With the failsafe schema every value stays as it was typed: 0x10, 007 and "no" included.
  const options = { schema: "failsafe", lineCounter: lines, prettyErrors: false };
  // A no-break space, as pasted from a web page, would otherwise become part of a key.
  const document = parseDocument(text.replaceAll("\u00a0", " "), options);
  const source = { file, document, lines };
  const [error] = document.errors;
  if (error !== undefined) {
    const problem =
      error.code === "MULTIPLE_DOCS" ? "a second document starts here" : error.message;
    throw inputError(
      { place: placeAt(source, error.pos[0]) },
      `this is not valid YAML: ${problem}.`,
    );
  }
  const root = new YamlValue(source, document.contents, "the file");
  if (root.isEmpty) throw inputError(root, "the file is empty.");
  // Before the keys are checked, since a later version may well have new ones.
  const entries = root.isMap ? root.entries() : [];
  const version = entries.find(([key]) => plainKey(key.text) === "formatversion")?.[1].field();
  if (version !== undefined && Number(version.text) !== 1) {
    throw inputError(
      version,
      `formatVersion is ${version.text}, not 1. Upgrade ovm-ts to read it.`,
    );
  }
  return root;
}
