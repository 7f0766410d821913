import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../errors.ts";

type Table = Readonly<Record<string, string>>;

/** A package.json. */
export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly scripts?: Table;
  readonly dependencies?: Table;
  readonly devDependencies?: Table;
  readonly peerDependencies?: Table;
  readonly [field: string]: unknown;
}

export function readManifest(folder: string): Manifest | undefined {
  const file = join(folder, "package.json");
  if (!existsSync(file)) return undefined;
  const text = readFileSync(file, "utf8").replace(/^\uFEFF/, "");
  try {
    const manifest: unknown = JSON.parse(text);
    if (manifest?.constructor === Object) return manifest as Manifest;
  } catch (error) {
    throw new UsageError(`${file} is not JSON: ${(error as Error).message}. Put it right first.`);
  }
  throw new UsageError(`${file} does not hold an object. Put it right first.`);
}

export function dependenciesOf(manifest: Manifest): Table {
  return { ...manifest.dependencies, ...manifest.devDependencies };
}

/** What `npm init` puts in place of a test. */
const NO_TEST = /^echo "Error: no test specified"/;

function without(table: Table = {}, others: Table): Table {
  return Object.fromEntries(Object.entries(table).filter(([name]) => !Object.hasOwn(others, name)));
}

function sorted(table: Table): Table {
  return Object.fromEntries(Object.entries(table).sort(([a], [b]) => a.localeCompare(b, "en")));
}

/** Adds what `existing` lacks, and changes nothing that it has. */
export function mergeManifests(existing: Manifest, wanted: Manifest): Manifest {
  const scripts = Object.fromEntries(
    Object.entries(existing.scripts ?? {}).filter(([, command]) => !NO_TEST.test(command)),
  );
  const { name, private: isPrivate, ...rest } = wanted;
  return {
    // A package that has a name has also decided whether it is published.
    ...(existing.name === undefined
      ? { name, private: isPrivate, ...rest }
      : { ...existing, ...rest }),
    ...existing,
    scripts: { ...scripts, ...without(wanted.scripts, scripts) },
    peerDependencies:
      wanted.peerDependencies === undefined
        ? existing.peerDependencies
        : { ...wanted.peerDependencies, ...existing.peerDependencies },
    devDependencies: sorted({
      ...without(wanted.devDependencies, dependenciesOf(existing)),
      ...existing.devDependencies,
    }),
  };
}
