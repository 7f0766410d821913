import { readTextFile } from "../input/text-file.ts";
import { parseCsvPlan } from "./csv-plan.ts";
import type { Plan } from "./plan.ts";
import { parseYamlPlan } from "./yaml-plan.ts";

const DEFAULT_NAME = "Verification plan";

/**
 * Reads a verification plan: YAML if the file's name says so, and a saved sheet otherwise.
 * `encoding` is needed only for a file that is not Unicode.
 */
export function readPlan(file: string, { encoding }: { encoding?: string } = {}): Plan {
  const text = readTextFile(file, encoding, "--plan-encoding");
  const parse = /\.(ya?ml|json)$/i.test(file) ? parseYamlPlan : parseCsvPlan;
  return parse(text, file, DEFAULT_NAME);
}
