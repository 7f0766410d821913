import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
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

const sources = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => readFileSync(`src/${file}`, "utf8"))
  .join("\n");

/**
 * esbuild declares everything at the top of a bundle with `var`, which V8 must load and check at
 * every use. This gives `const` back to the names that the sources never declare with `let`.
 */
function restoreConst(code: string): { code: string } {
  const declared = (keywords: string, name: string): boolean =>
    new RegExp(`^(export )?(${keywords}) ${name}\\b`, "m").test(sources);
  return {
    code: code.replace(/^var (\w+) = /gm, (text, name: string) =>
      declared("const|class|abstract class", name) && !declared("let", name)
        ? `const ${name} = `
        : text,
    ),
  };
}

export default defineConfig({
  entry,
  format: "esm",
  target: "node20",
  sourcemap: true,
  clean: true,
  removeNodeProtocol: false,
  plugins: [{ name: "restore-const", renderChunk: restoreConst }],
  onSuccess: emitDeclarations,
});
