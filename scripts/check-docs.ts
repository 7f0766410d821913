// Type-checks and runs the TypeScript in Markdown pages: check-docs.ts [PAGE...]
//
// Each `ts` block is a module. After the language, `continued` appends a block to the one before,
// `name=FILE` saves a block of any language for the page's other blocks to use, and `file=PATH`
// marks a verbatim excerpt of a file in the repository.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";

interface Block {
  language: string;
  info: string;
  line: number;
  code: string;
}

const root = fileURLToPath(new URL("..", import.meta.url));
const { resolve: locate } = createRequire(import.meta.url);

function blocksOf(text: string): Block[] {
  return [...text.matchAll(/^ *```(\w+)(.*)\n([^]*?)^ *```$/gm)].map((match) => ({
    language: match[1]!,
    info: match[2]!,
    code: match[3]!,
    line: text.slice(0, match.index).split("\n").length,
  }));
}

function isExcerpt(code: string, path: string): boolean {
  const unindent = (text: string): string => text.replace(/^[ \t]+/gm, "").trim();
  return existsSync(path) && unindent(readFileSync(path, "utf8")).includes(unindent(code));
}

function brokenLinks(page: string, text: string): string[] {
  const prose = text.replace(/^ *```[^]*?^ *```$/gm, "").replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\((?!\w+:|#)([^)#]+)/g)]
    .filter(([, target]) => !existsSync(resolve(dirname(page), target!)))
    .map(([, target]) => `${relative(root, page)}: the link to ${target} leads nowhere`);
}

/** Writes a page's blocks into `folder`, and gives the modules among them. */
function extract(page: string, folder: string, problems: string[]): string[] {
  const text = readFileSync(page, "utf8");
  const files = new Map<string, string>();
  let latest = "";
  problems.push(...brokenLinks(page, text));
  for (const { language, info, line, code } of blocksOf(text)) {
    const [, key, value] = /\b(file|name)=(\S+)/.exec(info) ?? [];
    if (key === "file") {
      if (isExcerpt(code, join(root, value!))) continue;
      problems.push(`${relative(root, page)}:${line}: this block is not an excerpt of ${value}`);
    } else if (/\bcontinued\b/.test(info)) {
      files.set(latest, `${files.get(latest)}\n${code}`);
    } else if (key === "name" || language === "ts") {
      latest = join(folder, value ?? `line-${line}.ts`);
      files.set(latest, code);
    }
  }
  for (const [file, code] of files) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, code);
  }
  return [...files.keys()].filter((file) => file.endsWith(".ts"));
}

const runner = `
  for (const file of process.argv.slice(1)) {
    process.chdir(file.slice(0, file.lastIndexOf("/")));
    try {
      await import(file);
      if (process.exitCode) throw new Error("It set a failing exit status.");
    } catch (error) {
      console.error(file, error);
      process.exit(1);
    }
  }`;

function check(pages: string[], scratch: string): string[] {
  const problems: string[] = [];
  const modules = pages.flatMap((page) => {
    const folder = join(scratch, relative(root, page).replaceAll("/", "_").replace(/^\.+/, ""));
    return extract(page, folder, problems);
  });
  if (modules.length === 0) return problems;

  const config = join(scratch, "tsconfig.json");
  writeFileSync(
    config,
    JSON.stringify({ extends: join(root, "tsconfig.json"), include: [], files: modules }),
  );
  const typeCheck = [locate("typescript/bin/tsc"), "-p", config];
  const run = [
    "--conditions=ovm-source",
    "--import",
    "tsx",
    "--input-type=module",
    "-e",
    runner,
    ...modules,
  ];
  for (const args of [typeCheck, run]) {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: root,
      encoding: "utf8",
      maxBuffer: Infinity,
    });
    if (status !== 0) problems.push(args === run ? stderr : stdout);
  }
  return problems;
}

function allPages(): string[] {
  const args = ["ls-files", "--cached", "--others", "--exclude-standard", "*.md"];
  return execFileSync("git", args, { cwd: root, encoding: "utf8" })
    .trim()
    .split("\n")
    .map((page) => join(root, page));
}

const given = process.argv.slice(2).map((page) => resolve(page));
// Under tests/, every package of the repository can be imported.
const scratch = mkdtempSync(join(root, "tests", ".doc-blocks-"));
try {
  const problems = check(given.length > 0 ? given : allPages(), scratch);
  for (const problem of problems) console.error(problem.replaceAll(scratch, ""));
  process.exitCode = problems.length > 0 ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true });
}
