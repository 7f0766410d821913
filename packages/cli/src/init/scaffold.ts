import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { writeFileAtomic } from "@ovm-ts/coverage";
import { UsageError } from "../errors.ts";
import { mergeManifests, readManifest, type Manifest } from "./manifest.ts";
import { renderTemplates, type Files } from "./templates.ts";

/** All that `ovm init` is about to create. */
export interface Scaffold {
  readonly folder: string;
  /** These need one another, so if one is there already, nothing is written. */
  readonly sources: Files;
  /** Each of these gives way to the user's own. */
  readonly settings: Files;
  readonly manifest: Manifest;
  readonly notes: readonly string[];
  readonly firstCommand: string;
}

function checkParents(path: string): void {
  const parent = dirname(path);
  if (!existsSync(parent)) return checkParents(parent);
  if (statSync(parent).isDirectory()) return;
  throw new UsageError(`${parent} is a file, and a folder is needed there. Choose another --dir.`);
}

/** An ESLint config under any of its names would hide ours, or be hidden by it. */
function rivalOf(name: string, present: readonly string[]): string | undefined {
  const stem = (file: string): string => file.replace(/\.[cm]?[jt]s$/, "");
  return present.find((file) => stem(file) === stem(name));
}

function manifestText({ folder, manifest }: Scaffold, present: readonly string[]): string {
  const existing = readManifest(folder);
  if (existing === undefined) return JSON.stringify(mergeManifests({}, manifest), null, 2);
  // "type" would change the meaning of the user's JavaScript, and a bench runs without it.
  const hasScripts = existing.main !== undefined || present.some((file) => file.endsWith(".js"));
  const type = hasScripts && manifest.exports === undefined ? undefined : manifest.type;
  const indent = /^[ \t]+/m.exec(readFileSync(join(folder, "package.json"), "utf8"))?.[0];
  return JSON.stringify(mergeManifests(existing, { ...manifest, type }), null, indent ?? 2);
}

/** Checks everything before it writes anything. Gives a line for each file. */
export function writeScaffold(scaffold: Scaffold): string[] {
  const { folder, sources } = scaffold;
  for (const name of Object.keys(sources)) checkParents(join(folder, name));
  const taken = Object.keys(sources).filter((name) =>
    lstatSync(join(folder, name), { throwIfNoEntry: false }),
  );
  if (taken.length > 0) {
    throw new UsageError(
      `${folder} already has ${taken.join(", ")}, so nothing was written. ` +
        `Choose another folder with --dir.`,
    );
  }
  const present = existsSync(folder) ? readdirSync(folder) : [];
  const manifest = manifestText(scaffold, present);

  const files = { ...sources, ...renderTemplates("settings"), ...scaffold.settings };
  const lines = Object.entries(files).map(([name, text]) => {
    const rival = name in sources ? undefined : rivalOf(name, present);
    if (rival !== undefined) return `kept     ${rival}`;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { flag: "wx" });
    return `created  ${name}`;
  });
  writeFileAtomic(join(folder, "package.json"), `${manifest}\n`);
  return [...lines, `${present.includes("package.json") ? "extended" : "created "} package.json`];
}
