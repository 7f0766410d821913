import { mkdirSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";

export function withoutSpaces(name: string): string {
  return name.replace(/\s/g, "_");
}

/** Links that stand in for paths with spaces, which Verilator cuts short and make refuses. */
export class Aliases {
  readonly #folder: string;
  readonly #links = new Map<string, string>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** A file is reached through its folder if possible, so that it finds what lies beside it. */
  of(path: string): string {
    if (!/\s/.test(path)) return path;
    const name = basename(path);
    if (!/\s/.test(name)) return join(this.of(dirname(path)), name);
    if (!this.#links.has(path)) {
      const link = join(this.#folder, `alias-${this.#links.size}`, withoutSpaces(name));
      mkdirSync(dirname(link));
      symlinkSync(path, link);
      this.#links.set(path, link);
    }
    return this.#links.get(path)!;
  }

  /** `text` with the real paths put back. */
  undo(text: string): string {
    for (const [path, link] of this.#links) text = text.replaceAll(link, () => path);
    return text;
  }
}
