import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { didYouMean, userStack } from "@ovm-ts/kernel";
import { isBench, type Bench } from "./bench.ts";
import { UsageError } from "./errors.ts";

let typeScriptSupport: Promise<unknown> | undefined;

/** Imports a TypeScript or JavaScript file of the user's, with stacks that show its own lines. */
export async function importUserModule(path: string): Promise<Record<string, unknown>> {
  const file = resolve(path);
  if (!existsSync(file)) {
    const siblings = existsSync(dirname(file)) ? readdirSync(dirname(file)) : [];
    throw new UsageError(`There is no file ${path}.${didYouMean(basename(file), siblings)}`);
  }
  if (statSync(file).isDirectory()) {
    throw new UsageError(`${path} is a folder. Give a file in it, such as ${path}/bench.ts.`);
  }
  await (typeScriptSupport ??= import("tsx/esm/api").then((tsx) => tsx.register()));
  try {
    return (await import(pathToFileURL(file).href)) as Record<string, unknown>;
  } catch (error) {
    const stack = userStack(error).filter((frame) => !frame.includes("/node_modules/"));
    throw new UsageError([`Cannot load ${path}: ${String(error)}`, ...stack].join("\n"));
  }
}

/** Imports a bench file, and gives its default export. */
export async function loadBench(path: string): Promise<Bench> {
  const bench = (await importUserModule(path)).default;
  if (isBench(bench)) return { ...bench, file: resolve(path) };
  throw new UsageError(`${path} is no bench. End it with: export default defineBench({ ... });`);
}
