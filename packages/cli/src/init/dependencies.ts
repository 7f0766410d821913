import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { dependenciesOf, readManifest } from "./manifest.ts";
import { cliFolder } from "./templates.ts";

/** All our packages are released together, so the command's version is that of each. */
export const OUR_RANGE = `^${readManifest(cliFolder)!.version}`;

/** For the `check` script. Running a test needs none of them. */
export const TOOLS = {
  "@types/node": "^20.19.0",
  eslint: "^10.0.0",
  typescript: "~5.9.3",
  "typescript-eslint": "^8.76.0",
};

/** Our packages as the nearest project at or above `folder` names them, with paths from `folder`. */
function installedAround(folder: string, project = folder): Record<string, string> {
  const ours = Object.entries(dependenciesOf(readManifest(project) ?? {})).filter(([name]) =>
    /^(@ovm-ts\/|ovm-ts$)/.test(name),
  );
  if (ours.length === 0) {
    return dirname(project) === project ? {} : installedAround(folder, dirname(project));
  }
  return Object.fromEntries(
    ours.map(([name, source]) => {
      const path = /^file:(.*)/.exec(source)?.[1];
      const isRelative = path !== undefined && !isAbsolute(path);
      return [name, isRelative ? `file:${relative(folder, resolve(project, path))}` : source];
    }),
  );
}

/** An install from git holds the layers inside itself, where only a path can reach them. */
function bundledLayer(name: string, folder: string): string | undefined {
  const modules = resolve(cliFolder, "../..");
  if (basename(dirname(modules)) !== "dist" || name === "ovm-ts") return undefined;
  return `file:${relative(folder, join(modules, name))}`;
}

/**
 * Where a new package in `folder` gets `names` from. What the user installed from tarballs or git
 * may be on no registry, so it comes from the same place again.
 */
export function versionsOf(names: readonly string[], folder: string): Record<string, string> {
  const defaults = names.map((name) => [name, bundledLayer(name, folder) ?? OUR_RANGE]);
  return { ...Object.fromEntries(defaults), ...installedAround(folder) };
}
