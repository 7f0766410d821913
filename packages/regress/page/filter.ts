/** What the search box and the holes switch leave in view. */
export class Filter {
  readonly holesOnly: boolean;
  readonly #words: readonly string[];

  constructor(words: readonly string[], holesOnly: boolean) {
    this.#words = words.filter(Boolean).map((word) => word.toLowerCase());
    this.holesOnly = holesOnly;
  }

  /** True if there is nothing (more) to look for. */
  get isSatisfied(): boolean {
    return this.#words.length === 0;
  }

  /** The filter for what is inside something: its words need not be found again further down. */
  within(...texts: (string | undefined)[]): Filter {
    if (this.isSatisfied) return this;
    const text = texts.join("\n").toLowerCase();
    return new Filter(
      this.#words.filter((word) => !text.includes(word)),
      this.holesOnly,
    );
  }

  matches(...texts: (string | undefined)[]): boolean {
    return this.within(...texts).isSatisfied;
  }
}
