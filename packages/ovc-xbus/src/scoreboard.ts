import { define, Scoreboard } from "@ovm-ts/core";
import { bool } from "@ovm-ts/random";
import { AnalysisImp } from "@ovm-ts/tlm";
import { hex, type XbusTransfer } from "./transfer.ts";

/** Checks that slaves behave as memories: a byte reads back as it was last written or read. */
export class XbusDemoScoreboard extends Scoreboard {
  readonly itemCollectedExport: AnalysisImp<XbusTransfer> = new AnalysisImp(
    "item_collected_export",
    this,
  );
  disableScoreboard = false;

  /** These three count bytes. */
  numWrites = 0;
  numInitReads = 0;
  numUninitReads = 0;

  // One for each slave, since a burst may run on into another slave's addresses.
  readonly #memories = new Map<string, Map<number, number>>();

  static {
    define(this, { name: "xbus_demo_scoreboard", fields: { disableScoreboard: bool() } });
  }

  write(transfer: XbusTransfer): void {
    if (this.disableScoreboard) return;
    const memory = this.#memoryOf(transfer.slave);
    for (let i = 0; i < transfer.completedBytes; i++) {
      const addr = transfer.addressOf(i);
      const byte = transfer.data[i]!;
      const known = memory.get(addr);
      if (transfer.readWrite === "WRITE") {
        this.numWrites++;
        memory.set(addr, byte);
      } else if (known === undefined) {
        this.numUninitReads++;
        memory.set(addr, byte);
      } else {
        this.numInitReads++;
        if (byte !== known) this.#reportMismatch(transfer, i, known);
      }
    }
  }

  override report(): void {
    if (this.disableScoreboard) return;
    this.reportInfo(
      "SCOREBOARD",
      `Bytes written: ${this.numWrites}, read and checked: ${this.numInitReads}, ` +
        `read while unknown: ${this.numUninitReads}`,
      "LOW",
    );
  }

  #memoryOf(slave: string): Map<number, number> {
    let memory = this.#memories.get(slave);
    if (memory === undefined) this.#memories.set(slave, (memory = new Map<number, number>()));
    return memory;
  }

  #reportMismatch(transfer: XbusTransfer, index: number, expected: number): void {
    this.reportError(
      "ERR_READ_DATA",
      `${transfer.slave} gave ${hex(transfer.data[index]!, 2)} for address ` +
        `${hex(transfer.addressOf(index), 4)}, which holds ${hex(expected, 2)}, in ${transfer.describe()}.`,
    );
  }
}
