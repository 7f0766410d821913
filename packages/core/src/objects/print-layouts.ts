import { currentSimulation, SimulationLocal, tryCurrentSimulation } from "@ovm-ts/kernel";
import type { Simulation } from "@ovm-ts/kernel";
import { Printer, type PrinterKnobs, type PrintRow } from "./printer.ts";

export interface TablePrinterKnobs extends PrinterKnobs {
  /** Whether to print the column titles. Default true. */
  header?: boolean;
  /** Whether to print the closing rule. Default true. */
  footer?: boolean;
  /** Default 25. A width of 0 leaves a column out. */
  nameWidth?: number;
  /** Default 20. */
  typeWidth?: number;
  /** Default 5. */
  sizeWidth?: number;
  /** Default 20. */
  valueWidth?: number;
}

const INDENT = "  ";
const TITLES = { name: "Name", typeName: "Type", size: "Size", value: "Value" };

function cut(text: string, width: number): string {
  if (width <= 0) return "";
  return text.length <= width ? text : `${text.slice(0, width - 1)}+`;
}

/** One row for each value, in columns of name, type, size and value. */
export class TablePrinter extends Printer<TablePrinterKnobs> {
  protected format(root: PrintRow): string {
    const { header = true, footer = true } = this.knobs;
    const titles = this.#line(TITLES, "");
    const rule = "-".repeat(titles.length);
    const lines = header ? [rule, titles, rule] : [];
    const add = (row: PrintRow, indent: string): void => {
      lines.push(this.#line(row, indent));
      for (const child of row.children ?? []) add(child, indent + INDENT);
    };
    add(root, "");
    if (footer) lines.push(rule);
    return lines.join("\n");
  }

  #line({ name, typeName, size, value }: typeof TITLES, indent: string): string {
    const { nameWidth = 25, typeWidth = 20, sizeWidth = 5, valueWidth = 20 } = this.knobs;
    const left = (text: string, width: number): string => cut(text, width - 1).padEnd(width);
    return (
      left(indent + name, nameWidth) +
      left(typeName, typeWidth) +
      left(size, sizeWidth) +
      cut(value.replaceAll("\n", "\\n"), valueWidth).padStart(valueWidth)
    );
  }
}

function treeLines(root: PrintRow, step: string): string[] {
  const lines: string[] = [];
  const add = ({ kind, name, typeName, value, children }: PrintRow, indent: string): void => {
    const words = [kind === "gap" ? name : `${name}:`];
    if (kind === "value") words.push(value.replaceAll("\n", "\\n"));
    if (kind === "object") words.push(`(${typeName}${value === "-" ? "" : value})`);
    if (children !== undefined) words.push("{");
    lines.push(indent + words.join(" "));
    if (children === undefined) return;
    for (const child of children) add(child, indent + step);
    lines.push(`${indent}}`);
  };
  add(root, "");
  return lines;
}

/** Indented `name: value` rows, with braces around arrays and objects. Nothing is cut. */
export class TreePrinter extends Printer {
  protected format(root: PrintRow): string {
    return treeLines(root, INDENT).join("\n");
  }
}

/** The tree, on one line. */
export class LinePrinter extends Printer {
  protected format(root: PrintRow): string {
    return treeLines(root, "").join(" ");
  }
}

const defaults = new SimulationLocal<Printer>("The default printer", () => new TablePrinter());

/** What `print` and `sprint` use when given none: at first, and outside a simulation, a table. */
export function getDefaultPrinter(simulation = tryCurrentSimulation()): Printer {
  return simulation === undefined ? new TablePrinter() : defaults.get(simulation);
}

export function setDefaultPrinter(
  printer: Printer,
  simulation: Simulation = currentSimulation("setDefaultPrinter()"),
): void {
  defaults.set(simulation, printer);
}
