/** A data type, in terms that both of Verilator's formats can be put in. */
export interface DataType {
  readonly kind: string;
  readonly keyword?: string;
  readonly signed: boolean;
  readonly range?: readonly number[];
  /** What it is made of: the element of an array, the members of a struct, the base of an enum. */
  readonly parts: readonly string[];
}

/** The ports of the top module, and the files that Verilator read. */
export interface Declarations {
  readonly ports: { name: string; direction: string; type: string }[];
  readonly types: Map<string, DataType>;
  readonly files: string[];
}
