// Installs and builds with nothing but Node on the machine. Both steps are cached.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const { packageManager } = JSON.parse(readFileSync(`${root}package.json`, "utf8"));

// npx puts pnpm on the PATH, where turbo looks for it.
function pnpm(...args) {
  const { status, error } = spawnSync("npx", ["-y", packageManager, ...args], {
    cwd: root,
    // Standard output is left to the command that follows, which may print JSON.
    stdio: ["ignore", 2, 2],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" },
  });
  if (status === 0) return;
  console.error(`Set-up failed at "pnpm ${args.join(" ")}". ${error?.message ?? "See above."}`);
  process.exit(status ?? 1);
}

pnpm("install", "--frozen-lockfile", "--config.confirmModulesPurge=false", "--loglevel=error");
pnpm("--silent", "run", "build");
