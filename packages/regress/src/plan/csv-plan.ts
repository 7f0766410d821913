import { nearNames } from "@ovm-ts/kernel";
import { inputError, plainKey, type Field } from "../input/field.ts";
import { findTable } from "./csv-table.ts";
import {
  featureFields,
  linkKinds,
  parseGoal,
  parseLinks,
  parseWeight,
  type Feature,
  type Plan,
} from "./plan.ts";

const headings = { feature: ["features", "feature name"], ...featureFields };

type Column = keyof typeof headings;
type Row = Partial<Record<Column, Field>>;

const columns = Object.keys(headings) as Column[];

function columnOf(heading: string): Column | undefined {
  return columns.find((column) =>
    [column, ...headings[column]].some((spelling) => plainKey(spelling) === plainKey(heading)),
  );
}

function isHeader(cells: readonly string[]): boolean {
  const found = cells.map(columnOf);
  return found.includes("feature") && linkKinds.some((kind) => found.includes(kind));
}

function isTotal(row: Row): boolean {
  const named = /^(grand)?(totals?|sum)$/.test(plainKey(row.feature?.text ?? ""));
  return named && linkKinds.every((kind) => row[kind] === undefined);
}

export function parseCsvPlan(text: string, file: string, name: string): Plan {
  const table = findTable(text, file, isHeader);
  if (table === undefined) {
    throw inputError(
      { place: file },
      `no header row. It needs a "Feature" column and one of "Coverage", "Assertions" and "Tests", ` +
        `separated by commas, semicolons, tabs or bars.`,
    );
  }
  const plan: Plan = { name, links: [], features: [], notes: checkHeader(table.header) };
  let feature: Feature | undefined;
  for (const cells of table.rows) {
    // A sheet that was exported page by page repeats its header.
    if (isHeader(cells.map(({ text }) => text))) continue;
    const row = readRow(cells, table.header);
    if (Object.keys(row).length === 0) continue;
    if (cells === table.rows.at(-1) && isTotal(row)) {
      plan.notes.push(
        `${cells[0]!.place}: the "${row.feature!.text}" row is not read as a feature.`,
      );
      continue;
    }
    // An empty cell is what is left of one that was merged with the cell above.
    if (row.feature !== undefined) feature = findOrAdd(plan, row.feature);
    if (feature === undefined) throw inputError(cells[0]!, "the first row names no feature.");
    addRow(feature, row);
  }
  if (plan.features.length === 0) throw inputError(table.header[0]!, "the plan has no features.");
  return plan;
}

/** Gives a note on the columns that are not read, unless one looks like a misspelling. */
function checkHeader(header: readonly Field[]): string[] {
  const found = header.map(({ text }) => columnOf(text));
  const absent = columns.filter((column) => !found.includes(column));
  const others = header.filter((heading, i) => {
    if (found[i] === undefined) return heading.text !== "";
    if (found.indexOf(found[i]) === i) return false;
    throw inputError(heading, `"${heading.text}" is a second ${found[i]} column. Keep one.`);
  });
  for (const heading of others) {
    const [near] = nearNames(plainKey(heading.text), absent);
    if (near === undefined) continue;
    const problem = `unknown column "${heading.text}". Did you mean "${near}"? If not, give it a less similar heading.`;
    throw inputError(heading, problem);
  }
  if (others.length === 0) return [];
  const names = others.map(({ text }) => `"${text}"`).join(", ");
  return [`${header[0]!.place}: these columns are not read: ${names}.`];
}

function readRow(cells: readonly Field[], header: readonly Field[]): Row {
  const row: Row = {};
  for (const [i, cell] of cells.entries()) {
    if (cell.text === "") continue;
    const heading = header[i];
    if (heading === undefined) {
      const problem = `"${cell.text}" is beyond the last column. Put quotes around a cell that holds the separator.`;
      throw inputError(cell, problem);
    }
    const column = columnOf(heading.text);
    if (column !== undefined) row[column] = cell;
  }
  return row;
}

function findOrAdd(plan: Plan, path: Field): Feature {
  let feature: Feature = plan;
  for (const name of path.text.split(/\s+\/\s+/)) {
    let child = feature.features.find((other) => other.name.toLowerCase() === name.toLowerCase());
    if (child === undefined) feature.features.push((child = { name, links: [], features: [] }));
    feature = child;
  }
  return feature;
}

function addRow(feature: Feature, row: Row): void {
  for (const [column, parse] of [
    ["weight", parseWeight],
    ["goal", parseGoal],
  ] as const) {
    const cell = row[column];
    if (cell === undefined) continue;
    const [value, earlier] = [parse(cell), feature[column]];
    if (earlier !== undefined && earlier !== value) {
      throw inputError(cell, `"${feature.name}" already has the ${column} ${earlier}.`);
    }
    feature[column] = value;
  }
  if (row.description !== undefined && row.description.text !== feature.description) {
    feature.description = `${feature.description ?? ""} ${row.description.text}`.trim();
  }
  for (const kind of linkKinds) {
    const cell = row[kind];
    if (cell !== undefined) feature.links.push(...parseLinks(kind, cell));
  }
}
