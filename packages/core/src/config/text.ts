const prefixes: Record<string, string> = { h: "0x", d: "", o: "0o", b: "0b" };

/** Reads `-12`, `1_000`, `0x1f` or Verilog's `8'h1f`. It gives a bigint only if it must. */
export function parseInteger(text: string): number | bigint | undefined {
  const [, sign, digits] =
    /^([+-]?)(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/.exec(
      text
        .trim()
        .toLowerCase()
        .replaceAll("_", "")
        .replace(/\d*'([hdob])/, (_, base: string) => prefixes[base]!),
    ) ?? [];
  if (digits === undefined) return undefined;
  const value = sign === "-" ? -BigInt(digits) : BigInt(digits);
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function parseBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return word === "true" ? true : word === "false" ? false : undefined;
}

/** Reads whatever is stored as an int setting: a whole number, a real or a boolean. */
export function parseNumeric(text: string): number | bigint | boolean | undefined {
  const isReal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim());
  return parseInteger(text) ?? parseBoolean(text) ?? (isReal ? Number(text) : undefined);
}
