import { define, getDefaultPrinter, OvmObject, Printer, setDefaultPrinter } from "@ovm-ts/core";
import { LinePrinter, TablePrinter, TreePrinter } from "@ovm-ts/core";
import type { PrinterKnobs, PrintRow, TablePrinterKnobs } from "@ovm-ts/core";
import { Logic } from "@ovm-ts/kernel";
import { array, object, string, uint } from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import { bench, logOf } from "./bench.ts";
import { Everything, Header, Link, Packet, set } from "./packets.ts";

const RULE = "-".repeat(70);
const table = (of: OvmObject, knobs?: TablePrinterKnobs) =>
  of.sprint(new TablePrinter({ reference: false, ...knobs })).split("\n");
const rows = (of: OvmObject, knobs?: TablePrinterKnobs) =>
  table(of, { header: false, footer: false, ...knobs });
const cells = (of: OvmObject) => rows(of).map((row) => row.trim().split(/ +/).join(" "));
const line = (of: OvmObject, knobs?: PrinterKnobs) =>
  of.sprint(new LinePrinter({ reference: false, ...knobs }));

class Bytes extends OvmObject {
  d = [7];

  static {
    define(this, { name: "bytes", fields: { d: array(uint(8)) } });
  }
}

describe("the table printer", () => {
  it("lays out columns of 25, 20, 5 and 20 (OBJ-10)", () => {
    expect(table(new Bytes("p"))).toEqual([
      RULE,
      "Name                     Type                Size                Value",
      RULE,
      "p                        bytes               -                       -",
      "  d                      da(integral)        1                       -",
      "    [0]                  integral            8                     'h7",
      RULE,
    ]);
  });

  it("gives the type, size and value of every kind of field (OBJ-1, OBJ-9, OBJ-10)", () => {
    const everything = set(new Everything("e"), {
      wide: 2n ** 64n,
      ratio: 0.5,
      text: "hello",
      wires: Logic.from("1xz0", 4),
      rows: [[]],
      headers: [null as never],
      notes: new Map([[10, "b"] as const, [2, "a"] as const]),
    });
    expect(cells(everything)).toEqual([
      "e Everything - -",
      "small integral 5 'h0",
      "signed integral 32 'h0",
      "wide integral 70 'h10000000000000000",
      "flag bool 1 false",
      "kind kind_e 2 READ",
      "step enum 5 1",
      "ratio real 64 0.5",
      "text string 5 hello",
      "wires integral 4 'b1xz0",
      "pair sa(integral) 2 -",
      "[0] integral 32 'h0",
      "[1] integral 32 'h0",
      "rows da(da(integral)) 1 -",
      "[0] da(integral) 0 -",
      "headers da(header) 1 -",
      "[0] header - <null>",
      "notes aa(int,string) 2 -",
      "[2] string 1 a",
      "[10] string 1 b",
    ]);
  });

  it("cuts overlong text to end in +, keeping a blank between columns (OBJ-10)", () => {
    class Long extends OvmObject {
      override doPrint(printer: Printer): void {
        printer.printGeneric("n".repeat(23), "t".repeat(20), 12345, "v".repeat(21));
        printer.printGeneric("n".repeat(22), "t".repeat(19), 1234, "v".repeat(20));
      }
    }
    expect(rows(new Long()).slice(1)).toEqual([
      "  nnnnnnnnnnnnnnnnnnnnn+ tttttttttttttttttt+ 123+ vvvvvvvvvvvvvvvvvvv+",
      "  nnnnnnnnnnnnnnnnnnnnnn ttttttttttttttttttt 1234 vvvvvvvvvvvvvvvvvvvv",
    ]);
  });

  it("follows the knobs for header, footer and widths (OBJ-9)", () => {
    const widths = { nameWidth: 6, typeWidth: 0, sizeWidth: 2, valueWidth: 4 };
    const body = ["h     -    -", "  len 8  'h1"];
    expect(table(new Header("h"), { ...widths, header: false })).toEqual([...body, "-".repeat(12)]);
    expect(table(new Header("h"), { ...widths, footer: false }).slice(3)).toEqual(body);
  });
});

describe("the tree and line printers", () => {
  const packet = set(new Packet("p"), { d: [7] });
  const tree = [
    "p: (pkt) {",
    "  hdr: (header) {",
    "    len: 'h1",
    "  }",
    "  d: {",
    "    [0]: 'h7",
    "  }",
    "}",
  ];

  it("nest arrays and sub-objects in braces (OBJ-11)", () => {
    expect(packet.sprint(new TreePrinter({ reference: false })).split("\n")).toEqual(tree);
  });

  it("differ only in indents and newlines (OBJ-11)", () => {
    expect(line(packet)).toBe(tree.map((row) => row.trim()).join(" "));
  });
});

describe("every printer", () => {
  it("is replaceable as the default of one simulation, which is at first the table (OBJ-9)", () => {
    const log = logOf(() => {
      const header = new Header("h");
      header.print();
      setDefaultPrinter(new LinePrinter());
      header.print();
      expect(header.sprint()).toBe("h: (header@1) { len: 'h1 }");
    });
    expect(log).toEqual([
      expect.stringMatching(/^h +header +- +@1$/m),
      "h: (header@1) { len: 'h1 }",
    ]);
    expect(getDefaultPrinter(bench().sim)).toBeInstanceOf(TablePrinter);
  });

  it("stops at its depth (OBJ-9)", () => {
    expect(line(new Packet("p"), { depth: 0 })).toBe("p: (pkt)");
    expect(line(new Packet("p"), { depth: 1 })).toBe("p: (pkt) { hdr: (header) d: { } }");
  });

  it("follows defaultRadix and showRadix (OBJ-9)", () => {
    const header = set(new Header("h"), { len: 31 });
    expect(line(header, { defaultRadix: "DEC" })).toContain("len: 'd31");
    expect(line(header, { showRadix: false })).toContain("len: 1f");
  });

  it("replaces the middle of a long array with one row (OBJ-9)", () => {
    const of = (length: number) => set(new Bytes(), { d: Array<number>(length).fill(0) });
    const names = (text: string) => text.match(/\d+(?=\])|\.\.\./g)!.join(" ");
    expect(names(line(of(10)))).toBe("0 1 2 3 4 5 6 7 8 9");
    expect(names(line(of(11)))).toBe("0 1 2 3 4 ... 6 7 8 9 10");
    expect(names(line(of(11), { beginElements: 1, endElements: 0 }))).toBe("0 ...");
    expect(line(of(99), { beginElements: -1 })).not.toContain("...");
    expect(cells(of(11))[7]).toBe("... ... ... ...");
  });

  it("gives a REFERENCE field and a cycle one row, but opens an object met twice (OBJ-9)", () => {
    class Holder extends OvmObject {
      shared = new Header();
      static {
        define(this, { fields: { shared: object(Header, { policy: "REFERENCE" }) } });
      }
    }
    expect(cells(new Holder("h"))).toEqual(["h Holder - -", "shared header - -"]);

    const link = new Link("l");
    link.left = link;
    expect(line(link)).toBe("l: (Link) { value: 'h0 left: (Link) right: <null> }");
    link.left = link.right = new Link();
    expect(line(link).match(/value/g)).toHaveLength(3);
  });

  it("lets doPrint add any kind of row, and keeps a string on its row", () => {
    class Extra extends OvmObject {
      override doPrint(printer: Printer): void {
        printer.printString("s", "two\nlines");
        printer.printReal("r", 1.5);
        printer.printObject("o", new Header());
        printer.printValue("a", array(string(), { length: 1 }), ["x"]);
      }
    }
    expect(cells(new Extra()).slice(1)).toEqual([
      "s string 9 two\\nlines",
      "r real 64 1.5",
      "o header - -",
      "len integral 8 'h1",
      "a sa(string) 1 -",
      "[0] string 1 x",
    ]);
  });

  it("can be extended with a layout of the user's", () => {
    class Values extends Printer {
      protected format(row: PrintRow): string {
        return row.children?.map((child) => this.format(child)).join(",") ?? row.value;
      }
    }
    expect(set(new Packet(), { d: [2, 3] }).sprint(new Values())).toBe("'h1,'h2,'h3");
  });
});
