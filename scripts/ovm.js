#!/usr/bin/env node
// The root package's command: `npx ovm` in a checkout, and `ovm` in an install from git.
import { existsSync } from "node:fs";

const isCheckout = existsSync(new URL("../pnpm-workspace.yaml", import.meta.url));
await import(
  isCheckout ? "../packages/cli/bin/ovm.js" : "../dist/node_modules/@ovm-ts/cli/bin/ovm.js"
);
