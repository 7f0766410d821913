import { define } from "@ovm-ts/core";
import { array, oneOf, rand, string, uint } from "@ovm-ts/random";
import { SequenceItem } from "@ovm-ts/seq";

export const SIZES = [1, 2, 4, 8] as const;

/** The `errorPos` of a transfer in which no byte fails. */
export const NO_ERROR = 1000;

export const MAX_WAIT_STATES = 15;
export const MAX_TRANSMIT_DELAY = 10;

/** One transfer: a master's request, a slave's answer, or what a monitor saw. */
export class XbusTransfer extends SequenceItem {
  addr = 0;
  readWrite: "NOP" | "READ" | "WRITE" = "NOP";
  /** In bytes. */
  size = 1;
  /** In an outcome, it is 0 from `errorPos` on. */
  data: number[] = [];
  /** The wait states before each byte: those that a slave is to insert, or those seen. */
  waitState: number[] = [];
  /** The byte that a slave is to fail or, in an outcome, the first that did not complete. */
  errorPos = NO_ERROR;
  /** The edges that a master lets pass before it asks for the bus. */
  transmitDelay = 0;
  status: "OK" | "ERROR" | "RESET" = "OK";
  master = "";
  slave = "";

  static {
    define(this, {
      name: "xbus_transfer",
      fields: {
        addr: rand(uint(16)),
        readWrite: rand(oneOf("NOP", "READ", "WRITE")),
        size: rand(uint(4, { radix: "UNSIGNED" })),
        data: rand(array(uint(8))),
        waitState: rand(array(uint(4, { radix: "UNSIGNED" }))),
        errorPos: rand(uint(32, { radix: "UNSIGNED" })),
        transmitDelay: rand(uint(32, { radix: "UNSIGNED" })),
        status: oneOf("OK", "ERROR", "RESET"),
        master: string({ compare: false }),
        slave: string({ compare: false }),
      },
      constraints: {
        readsOrWrites: (t) => t.readWrite.inside("READ", "WRITE"),
        legalSize: (t) => t.size.inside(...SIZES),
        oneEntryPerByte: (t) => [t.data.length.eq(t.size), t.waitState.length.eq(t.size)],
        shortDelay: (t) => t.transmitDelay.le(MAX_TRANSMIT_DELAY),
      },
    });
  }

  /** In an outcome, how many bytes took effect. */
  get completedBytes(): number {
    return Math.min(this.errorPos, this.data.length);
  }

  /** A burst wraps from ffff to 0000. */
  addressOf(byteIndex: number): number {
    return (this.addr + byteIndex) & 0xffff;
  }

  /** As in `WRITE 0012 [a1 b2] OK`, with `--` for a byte that did not complete. */
  describe(): string {
    const bytes = this.data.map((byte, i) => (i < this.errorPos ? hex(byte, 2) : "--"));
    return `${this.readWrite} ${hex(this.addr, 4)} [${bytes.join(" ")}] ${this.status}`;
  }
}

export function isLegalSize(size: number): boolean {
  return SIZES.some((legal) => legal === size);
}

export function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0");
}
