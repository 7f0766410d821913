import { XbusTransfer } from "@ovm-ts/ovc-xbus";
import { describe, expect, it } from "vitest";

describe("XbusTransfer", () => {
  it("randomizes to every legal transfer and to no other (XB-30)", () => {
    const transfer = new XbusTransfer().seed(1);
    const drawn = Array.from({ length: 400 }, () => (transfer.randomize(), transfer.clone()));
    const distinct = <T>(pick: (t: XbusTransfer) => T | T[]): Set<T> =>
      new Set(drawn.flatMap(pick));
    const upTo = (last: number): Set<number> => new Set(Array(last + 1).keys());

    expect(distinct((t) => t.readWrite)).toEqual(new Set(["READ", "WRITE"]));
    expect(distinct((t) => t.size)).toEqual(new Set([1, 2, 4, 8]));
    expect(distinct((t) => [t.data.length - t.size, t.waitState.length - t.size])).toEqual(upTo(0));
    expect(distinct((t) => t.waitState)).toEqual(upTo(15));
    expect(distinct((t) => t.transmitDelay)).toEqual(upTo(10));
    expect(distinct((t) => t.addr >> 12)).toEqual(upTo(15));
    expect(distinct((t) => t.errorPos >>> 30)).toEqual(upTo(3));
    expect(distinct((t) => t.status)).toEqual(new Set(["OK"]));
  });

  it("starts with no delay and no names, and leaves the names out of a comparison (XB-30)", () => {
    const transfer = new XbusTransfer();
    expect(transfer).toMatchObject({
      typeName: "xbus_transfer",
      transmitDelay: 0,
      master: "",
      slave: "",
    });
    expect(transfer.equals(Object.assign(transfer.clone(), { master: "m", slave: "s" }))).toBe(
      true,
    );
    expect(transfer.equals(Object.assign(transfer.clone(), { addr: 1 }))).toBe(false);
  });
});
