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

export const isOurs = (name: string): boolean => /^(@ovm-ts\/|ovm-ts$)/.test(name);

/** Our packages as the nearest project at or above `folder` names them, with paths from `folder`. */
function installedAround(folder: string, project = folder): Record<string, string> {
  const ours = Object.entries(dependenciesOf(readManifest(project) ?? {})).filter(([name]) =>
    isOurs(name),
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

/**
 * Where a new package in `folder` gets ovm-ts and `layers` from. What the user installed from
 * tarballs or git may be on no registry, so it comes from the same place again.
 */
export function ourDependencies(
  folder: string,
  layers: readonly string[] = [],
): Record<string, string> {
  const modules = resolve(cliFolder, "../..");
  // An install from git holds the layers inside itself, where only a path can reach them. ovm-ts is
  // then left to be found above the folder, because installing it again would bring a second kernel.
  if (layers.length > 0 && basename(dirname(modules)) === "dist") {
    return Object.fromEntries(
      layers.map((name) => [name, `file:${relative(folder, join(modules, name))}`]),
    );
  }
  const released = [...layers, "ovm-ts"].map((name) => [name, OUR_RANGE]);
  return { ...Object.fromEntries(released), ...installedAround(folder) };
}
