import {
  Comparer,
  define,
  LinePrinter,
  OvmObject,
  Packer,
  recordLog,
  Transaction,
} from "@ovm-ts/core";
import type { Printer, Recorder } from "@ovm-ts/core";
import { array, handle, int, uint, type FieldOptions } from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { logOf } from "./bench.ts";
import { set } from "./packets.ts";

const line = new LinePrinter({ reference: false });

function recorded(transaction: Transaction): string {
  let text = "";
  logOf(() => {
    recordLog((piece) => (text += piece));
    transaction.enableRecording("s");
    transaction.beginTr();
    transaction.endTr();
  });
  return text;
}

/** The operations that take notice of a field with these options. */
function operationsWith(own: FieldOptions, element: FieldOptions): string[] {
  class Item extends Transaction {
    data = [0];
    static {
      define(this, { fields: { data: array(uint(8, element), own) } });
    }
  }
  const item = set(new Item(), { data: [5] });
  const notices = {
    copy: item.clone().data[0] === 5,
    compare: !item.equals(new Item()),
    print: item.sprint().includes("data"),
    pack: item.pack().bitCount === 8,
    record: recorded(item).includes("data"),
  };
  return Object.entries(notices).flatMap(([operation, does]) => (does ? operation : []));
}

describe("field options", () => {
  const all = ["copy", "compare", "print", "pack", "record"];

  it("enable everything by default (OBJ-1, OBJ-2)", () => {
    expect(operationsWith({}, {})).toEqual(all);
  });

  it.each(all)("opt out of %s alone, on an array or on its element (OBJ-2)", (operation) => {
    const others = all.filter((other) => other !== operation);
    expect(operationsWith({ [operation]: false }, {})).toEqual(others);
    expect(operationsWith({}, { [operation]: false })).toEqual(others);
  });

  it.each([
    [undefined, 31, "'h1f"],
    ["HEX", -1, "'hffff"],
    ["DEC", 31, "'d31"],
    ["DEC", -1, "-1"],
    ["UNSIGNED", -1, "'d65535"],
    ["BIN", 3, "'b11"],
    ["OCT", 31, "'o37"],
    ["STRING", 0x4f4b, "OK"],
    ["TIME", 31, "31"],
  ] as const)("show radix %s of %i as %s (OBJ-2, OBJ-9)", (radix, value, text) => {
    class Item extends OvmObject {
      one = value as number;
      many = [value as number];
      static {
        define(this, { fields: { one: int(16, { radix }), many: array(int(16), { radix }) } });
      }
    }
    expect(new Item("i").sprint(line)).toBe(`i: (Item) { one: ${text} many: { [0]: ${text} } }`);
  });

  it("share a handle, compare it by identity and never pack it (OBJ-2)", () => {
    class Settings extends OvmObject {
      bus = { wires: 8 };
      static {
        define(this, { fields: { bus: handle() } });
      }
    }
    const settings = new Settings();
    expect(settings.clone().bus).toBe(settings.bus);
    expect([settings.equals(settings.clone()), settings.equals(new Settings())]).toEqual([
      true,
      false,
    ]);
    expect(settings.pack().bitCount).toBe(0);
  });
});

describe("the hooks", () => {
  class Hooked extends Transaction {
    declared = 1;
    extra = 2;
    declaredInHook = -1;

    static {
      define(this, { fields: { declared: uint(8) } });
    }

    override doCopy(rhs: this): void {
      super.doCopy(rhs);
      this.declaredInHook = this.declared;
      this.extra = rhs.extra;
    }

    override doCompare(rhs: this, comparer: Comparer): boolean {
      return comparer.compareField("extra", this.extra, rhs.extra, 8);
    }

    override doPrint(printer: Printer): void {
      printer.printField("extra", this.extra, 8);
    }

    override doPack(packer: Packer): void {
      packer.packField(this.extra, 8);
    }

    override doUnpack(packer: Packer): void {
      this.declaredInHook = this.declared;
      this.extra = packer.unpackField(8);
    }

    override doRecord(recorder: Recorder): void {
      recorder.recordField("extra", this.extra, 8);
    }
  }
  const changed = () => set(new Hooked("h"), { declared: 3, extra: 4 });

  it("copy before the declared fields (OBJ-3)", () => {
    expect(changed().clone()).toMatchObject({ declaredInHook: 1, declared: 3, extra: 4 });
  });

  it("compare, print, pack, unpack and record after them (OBJ-3)", () => {
    const comparer = new Comparer({ quiet: true });
    changed().compare(new Hooked(), comparer);
    expect(comparer.miscompares).toMatch(/^h.declared: .*\nh.extra: lhs = 'h4 : rhs = 'h2$/);
    expect(changed().sprint(line)).toBe("h: (Hooked) { declared: 'h3 extra: 'h4 }");
    expect(changed().packBytes().bytes).toEqual([3, 4]);
    expect(recorded(changed())).toContain("{declared='h3 extra='h4}");

    const target = new Hooked();
    expect(target.unpackBytes([7, 8], new Packer())).toBe(16);
    expect(target).toMatchObject({ declaredInHook: 7, extra: 8 });
  });
});
