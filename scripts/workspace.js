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

function runPnpm(args, output) {
  // npx puts pnpm on the PATH, where turbo looks for it.
  const command = ["-y", readManifest(root).packageManager, ...args];
  const { status, error, stdout, stderr } = spawnSync("npx", command, {
    cwd: root,
    stdio: ["ignore", output, output],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" },
  });
  if (status === 0) return;
  console.error(
    `${stdout ?? ""}${stderr ?? ""}"pnpm ${args.join(" ")}" failed. ${error?.message ?? "See above."}`,
  );
  process.exit(status ?? 1);
}

/**
 * Runs pnpm at the root, and ends this process if it fails. It prints to standard error, because
 * the command that follows may print JSON.
 */
export const pnpm = (...args) => runPnpm(args, 2);

/** Like {@link pnpm}, and shows the output only of a failure. */
export const pnpmQuietly = (...args) => runPnpm(args, "pipe");
