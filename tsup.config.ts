import { readFileSync } from "node:fs";
import { defineConfig } from "tsup";

interface Manifest {
  exports: Record<string, string | { "ovm-source": string }>;
}

// Every package builds with this file: its entry points are the sources its exports name.
const manifest = JSON.parse(readFileSync("package.json", "utf8")) as Manifest;
const entry = Object.values(manifest.exports).flatMap((target) =>
  typeof target === "string" ? [] : [target["ovm-source"]],
);

export default defineConfig({
  entry,
  format: "esm",
  target: "node20",
  dts: true,
  sourcemap: true,
  clean: true,
  removeNodeProtocol: false,
});
