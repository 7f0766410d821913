import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";

export function readFromTarball(tarball: string, file: string): string {
  return execFileSync("tar", ["-xzOf", tarball, `package/${file}`], { encoding: "utf8" });
}

export function manifestOf(tarball: string) {
  return JSON.parse(readFromTarball(tarball, "package.json"));
}

/** The path of each tarball in `folder`, by the name of its package. */
export function tarballsIn(folder: string): Record<string, string> {
  const paths = readdirSync(folder).map((file) => join(folder, file));
  return Object.fromEntries(paths.map((path) => [manifestOf(path).name, path]));
}
