import { hex } from "../transfer.ts";

interface SlaveRange {
  readonly slave: string;
  readonly minAddr: number;
  readonly maxAddr: number;
}

/** Which slave answers where. Of two that overlap, the first by name wins. */
export class AddressMap {
  #ranges: SlaveRange[] = [];

  /** Both ends are included. It replaces any range that the slave had. */
  set(slave: string, minAddr: number, maxAddr: number): void {
    const others = this.#ranges.filter((range) => range.slave !== slave);
    this.#ranges = [...others, { slave, minAddr, maxAddr }];
    this.#ranges.sort((a, b) => (a.slave < b.slave ? -1 : 1));
  }

  slaveAt(addr: number): string | undefined {
    return this.#ranges.find(({ minAddr, maxAddr }) => minAddr <= addr && addr <= maxAddr)?.slave;
  }

  toString(): string {
    const ranges = this.#ranges.map((r) => `${r.slave} ${hex(r.minAddr, 4)}-${hex(r.maxAddr, 4)}`);
    return ranges.join(", ") || "empty";
  }
}
