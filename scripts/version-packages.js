// Turns the changesets into versions and changelogs.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pnpm, readManifest, root } from "./workspace.js";

pnpm("exec", "changeset", "version");

// Changesets leave the root alone, but it is the package that an install from git gives.
const { version } = readManifest(join(root, "packages/ovm-ts"));
const manifest = { ...readManifest(root), version };
writeFileSync(join(root, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
