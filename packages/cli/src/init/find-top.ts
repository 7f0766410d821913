import { readFileSync } from "node:fs";
import { UsageError } from "../errors.ts";

export const isVhdl = (file: string): boolean => /\.vhdl?$/i.test(file);

const VERILOG = {
  noise: /\/\/.*|\/\*[^]*?\*\/|"(?:\\[^]|[^"\\\n])*"|\bendmodule\s*:\s*[\w$]+/g,
  unit: /\b(?:macro)?module\s+(?:(?:automatic|static)\s+)?([\w$]+)/g,
  /** A name, and then parameters or the name of an instance. */
  instance:
    /(?<![\w$.]|\bmodule\s+(?:(?:automatic|static)\s+)?)([\w$]+)(?=\s*#|\s+(?:[\w$]+|\\\S+)\s*[([])/g,
};

const VHDL = {
  noise: /--.*|\/\*[^]*?\*\/|"[^"\n]*"/g,
  unit: /\bentity\s+(\w+)\s+is\b/g,
  instance:
    /(?:\bcomponent\s+|:\s*(?:entity\s+)?(?:\w+\.)?)(\w+)(?=\s*(?:\(\s*\w+\s*\)\s*)?(?:generic|port)\s+map\b)/g,
};

/** The one module or entity that no other instantiates. */
export function findTop(sources: readonly string[], language: "Verilog" | "VHDL"): string {
  const { noise, unit, instance } = language === "VHDL" ? VHDL : VERILOG;
  const code = sources
    .filter((file) => isVhdl(file) === (language === "VHDL"))
    .map((file) => readFileSync(file, "latin1").replace(noise, " "))
    .join("\n");
  const text = language === "VHDL" ? code.toLowerCase() : code;
  const names = (pattern: RegExp) => new Set([...text.matchAll(pattern)].map(([, name]) => name!));
  const instantiated = names(instance);
  const tops = [...names(unit)].filter((name) => !instantiated.has(name));
  if (tops.length === 1) return tops[0]!;
  const kind = language === "VHDL" ? "entity" : "module";
  throw new UsageError(
    tops.length === 0
      ? `Found no top ${kind} in the ${language} files. Check the files, or name it with --top.`
      : `The top ${kind} could be any of ${tops.join(", ")}. Choose one with --top.`,
  );
}
