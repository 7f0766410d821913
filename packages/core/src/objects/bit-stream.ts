import { OvmError } from "@ovm-ts/kernel";

export type Bit = 0 | 1;

/** A row of bits, in the order in which they would go down a wire. */
export class BitStream {
  readonly bits: Bit[] = [];
  /** How many bits have been read. */
  position = 0;
  readonly #isBigEndian: boolean;

  constructor(isBigEndian: boolean) {
    this.#isBigEndian = isBigEndian;
  }

  get remaining(): number {
    return this.bits.length - this.position;
  }

  /** A negative value goes in as two's complement. */
  write(value: number | bigint, width: number): void {
    const small = width <= 32 ? Number(value) : undefined;
    const digits = small === undefined ? BigInt.asUintN(width, BigInt(value)).toString(2) : "";
    for (let i = 0; i < width; i++) {
      const place = this.#isBigEndian ? width - 1 - i : i;
      const bit =
        small === undefined ? digits[digits.length - 1 - place] === "1" : (small >>> place) & 1;
      this.bits.push(bit ? 1 : 0);
    }
  }

  /** Up to 32 bits, unsigned. Past the end it reads zeros. */
  readSmall(width: number): number {
    let value = 0;
    for (let i = 0; i < width; i++) {
      value |= (this.bits[this.position++] ?? 0) << (this.#isBigEndian ? width - 1 - i : i);
    }
    return value >>> 0;
  }

  read(width: number): bigint {
    if (width <= 32) return BigInt(this.readSmall(width));
    const digits = this.bits.slice(this.position, (this.position += width));
    return BigInt(`0b${(this.#isBigEndian ? digits : digits.reverse()).join("")}`);
  }

  /** All the bits in words, the last padded with zeros. */
  toWords(width: number): number[] {
    this.position = 0;
    return Array.from({ length: Math.ceil(this.bits.length / width) }, () => this.readSmall(width));
  }

  writeWords(words: ArrayLike<number>, width: number): void {
    // SystemVerilog's byte and int are signed, so words may come either way.
    const least = width === 1 ? 0 : -(2 ** (width - 1));
    for (let i = 0; i < words.length; i++) {
      const word = words[i]!;
      if (!Number.isInteger(word) || word < least || word >= 2 ** width) {
        throw new OvmError(`Cannot unpack: element ${i} is ${word}, which is not ${width} bit(s).`);
      }
      this.write(word, width);
    }
  }
}
