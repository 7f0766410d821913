// An install from git is an install of the root package, so this fills the root's dist/ with the
// ovm-ts package and, in dist/node_modules, one copy of each layer. They keep their own folders,
// and so find their C++ sources, templates and workers just as when they are installed one by one.
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagesOf, root } from "./workspace.js";

// pnpm runs this at every install in a checkout, and npx before it runs the root's command.
const { npm_config_user_agent: agent = "", npm_command: command } = process.env;
if (agent.startsWith("pnpm/") || command === "exec") process.exit(0);

await import("./setup.js");

const dist = join(root, "dist");
const packages = packagesOf();
const whole = packages.find(({ manifest }) => manifest.name === "ovm-ts");
rmSync(dist, { recursive: true, force: true });
cpSync(join(whole.folder, "dist"), dist, { recursive: true });
for (const { folder, manifest } of packages) {
  if (!(manifest.name in whole.manifest.dependencies)) continue;
  const copy = join(dist, "node_modules", manifest.name);
  for (const part of manifest.files)
    cpSync(join(folder, part), join(copy, part), { recursive: true });
  // Without dependencies: the root's package.json lists the third parties' for all.
  const { name, version, license, type, exports } = manifest;
  writeFileSync(
    join(copy, "package.json"),
    JSON.stringify({ name, version, license, type, exports }),
  );
}
