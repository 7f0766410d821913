import { join } from "node:path";
import ovm from "@ovm-ts/eslint-plugin";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect } from "vitest";

const project = join(import.meta.dirname, "project");
const parserOptions = {
  project: "./tsconfig.json",
  tsconfigRootDir: project,
  disallowAutomaticSingleRunInference: true,
};
const setUps = {
  "with types": { file: "linted.ts", languageOptions: { parser: tseslint.parser, parserOptions } },
  "TypeScript without types": { file: "linted.ts", languageOptions: { parser: tseslint.parser } },
  JavaScript: { file: "linted.js", languageOptions: {} },
};

export type Mode = keyof typeof setUps;
export const BOTH: Mode[] = ["with types", "JavaScript"];

function argumentsFor(mode: Mode) {
  const { file, languageOptions } = setUps[mode];
  const config = [{ files: [file], languageOptions }, ovm.configs.recommended] as Linter.Config[];
  return [config, { filename: join(project, file) }] as const;
}

export function lint(mode: Mode, code: string): Linter.LintMessage[] {
  return new Linter({ cwd: project }).verify(code, ...argumentsFor(mode));
}

/** Checks that the lines ending in `// !messageId` are reported so, and that no others are. */
export function expectMarked(mode: Mode, code: string): void {
  const lines = code.split("\n");
  const marked = lines.flatMap((line) =>
    [...line.matchAll(/(?<=\/\/.* )!(\w+)/g)].map(([, id]) => [line.trim(), id]),
  );
  const found = lint(mode, code).map(({ line, messageId, message }) => [
    lines[line - 1]!.trim(),
    messageId ?? message,
  ]);
  expect(found).toEqual(marked);
}

/** Checks what `--fix` makes of each piece. A piece given alone must be left as it is. */
export function expectFixes(
  mode: Mode,
  around: (pieces: string[]) => string,
  fixes: string[][],
): void {
  const before = around(fixes.map((fix) => fix[0]!));
  const { output } = new Linter({ cwd: project }).verifyAndFix(before, ...argumentsFor(mode));
  expect(output).toBe(around(fixes.map((fix) => fix.at(-1)!)));
}
