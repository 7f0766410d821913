// What the scripts know of the workspace.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const readManifest = (folder) =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** The published packages. */
export function packagesOf(workspace = root) {
  return readdirSync(join(workspace, "packages")).map((name) => {
    const folder = join(workspace, "packages", name);
    return { folder, manifest: readManifest(folder) };
  });
}

/** Runs pnpm at the root, and ends this process if it fails. */
export function pnpm(...args) {
  // npx puts pnpm on the PATH, where turbo looks for it.
  const { status, error } = spawnSync("npx", ["-y", readManifest(root).packageManager, ...args], {
    cwd: root,
    // Standard output is left to the command that follows, which may print JSON.
    stdio: ["ignore", 2, 2],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" },
  });
  if (status === 0) return;
  console.error(`"pnpm ${args.join(" ")}" failed. ${error?.message ?? "See above."}`);
  process.exit(status ?? 1);
}
