import { execFileSync } from "node:child_process";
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

// In less than half the time of tsup's own `dts`. Checking the types is left to `check:types`.
async function emitDeclarations(): Promise<void> {
  const emit = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--noCheck"];
  execFileSync("tsc", [...emit, "--rootDir", "src", "--outDir", "dist"], { stdio: "inherit" });
}

export default defineConfig({
  entry,
  format: "esm",
  target: "node20",
  sourcemap: true,
  clean: true,
  removeNodeProtocol: false,
  onSuccess: emitDeclarations,
});
