import { readFileSync } from "node:fs";
import { join } from "node:path";
import { notMadeOfBits } from "../errors.ts";
import type { NamedPort, PortDirection } from "../port-list.ts";

/** A port, or one element of a port that is an unpacked array. */
export interface VerilatorPort extends NamedPort {
  readonly declaredName: string;
  /** Such as `[0:3]` for the whole port and `[2]` for this element. Empty if it is no array. */
  readonly dimensions: string;
  readonly element: string;
}

export interface Netlist {
  readonly ports: VerilatorPort[];
  readonly files: string[];
}

/** A data type, in terms that both of Verilator's formats can be put in. */
interface DataType {
  readonly kind: string;
  readonly keyword?: string;
  readonly signed: boolean;
  readonly range?: readonly number[];
  /** What it is made of: the element of an array, the members of a struct, the base of an enum. */
  readonly parts: readonly string[];
}

interface Declarations {
  readonly ports: { name: string; direction: string; type: string }[];
  readonly types: Map<string, DataType>;
  readonly files: string[];
}

interface XmlElement {
  readonly tag: string;
  readonly attributes: Record<string, string>;
  readonly children: XmlElement[];
}

const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

function parseXml(text: string): XmlElement {
  const open: XmlElement[] = [{ tag: "", attributes: {}, children: [] }];
  const decode = (value: string): string =>
    value.replace(/&(#?)(\w+);/g, (_all, isCode: string, name: string) =>
      isCode ? String.fromCharCode(Number(name) & 0xff) : ENTITIES[name]!,
    );
  for (const [, isEnd, tag, rest, isEmpty] of text.matchAll(
    /<(\/?)(\w+)((?:\s+\w+="[^"]*")*)\s*(\/?)>/g,
  )) {
    if (isEnd) {
      open.pop();
      continue;
    }
    const pairs = [...rest!.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, value]) => [
      key,
      // Verilator escapes the bytes of a UTF-8 character one by one.
      Buffer.from(decode(value!), "latin1").toString(),
    ]);
    const element = { tag: tag!, attributes: Object.fromEntries(pairs), children: [] };
    open.at(-1)!.children.push(element);
    if (!isEmpty) open.push(element);
  }
  return open[0]!.children[0]!;
}

function fromXml(text: string): Declarations {
  const root = parseXml(text);
  const within = (parent: XmlElement | undefined, tag: string): XmlElement[] =>
    parent?.children.filter((child) => child.tag === tag) ?? [];
  const netlist = within(root, "netlist")[0];
  const types = new Map<string, DataType>();
  const addType = (element: XmlElement): void => {
    const { id, name, signed, left, right, sub_dtype_id: part } = element.attributes;
    const members = within(element, "memberdtype");
    members.forEach(addType);
    const bounds = within(within(element, "range")[0], "const").map(
      ({ attributes }) => Number.parseInt(attributes.name!.split("h")[1]!, 16) | 0,
    );
    types.set(id!, {
      kind: element.tag,
      keyword: name,
      signed: signed === "true",
      range: left === undefined ? bounds : [Number(left), Number(right)],
      parts: part === undefined ? members.map(({ attributes }) => attributes.id!) : [part],
    });
  };
  within(netlist, "typetable")[0]?.children.forEach(addType);
  const modules = within(netlist, "module");
  const top = modules.find(({ attributes }) => attributes.topModule) ?? modules[0];
  const ports = within(top, "var")
    .map(({ attributes }) => attributes)
    .filter(({ dir, vartype }) => dir !== undefined || vartype === "ifaceref")
    .sort((a, b) => Number(a.pinIndex) - Number(b.pinIndex))
    .map(({ name, dir = "interface", dtype_id }) => ({
      name: name!,
      direction: dir,
      type: dtype_id!,
    }));
  const files = within(within(root, "files")[0], "file").map((file) => file.attributes.filename!);
  return { ports, types, files };
}

interface JsonNode {
  readonly type: string;
  readonly name: string;
  readonly addr: string;
  readonly origName?: string;
  readonly direction?: string;
  readonly varType?: string;
  readonly keyword?: string;
  readonly signed?: boolean;
  readonly range?: string;
  readonly declRange?: string;
  readonly dtypep?: string;
  readonly refDTypep?: string;
  readonly modulesp?: JsonNode[];
  readonly stmtsp?: JsonNode[];
  readonly membersp?: JsonNode[];
}

function fromJson(tree: string, meta: string, top: string): Declarations {
  const types = new Map<string, DataType>();
  const root = JSON.parse(tree, (_key, node: JsonNode) => {
    if (typeof node?.type !== "string" || !node.type.endsWith("DTYPE")) return node;
    const part = [node.refDTypep, node.dtypep].find((address) =>
      /^\([A-Z]+\)$|^0x/.test(address ?? ""),
    );
    types.set(node.addr, {
      kind: node.type.toLowerCase(),
      keyword: node.keyword,
      signed: node.signed === true,
      range: (node.declRange ?? node.range)?.match(/-?\d+/g)?.map(Number),
      parts: node.membersp?.map(({ addr }) => addr) ?? (part === undefined ? [] : [part]),
    });
    return node;
  }) as JsonNode;
  const module = root.modulesp!.find(({ origName }) => origName === top) ?? root.modulesp![0]!;
  const ports = (module.stmtsp ?? [])
    .filter((node) => node.type === "VAR")
    .filter(({ direction = "NONE", varType }) => direction !== "NONE" || varType === "IFACEREF")
    .map(({ name, direction, dtypep }) => ({
      name,
      direction: `${direction}`.toLowerCase(),
      type: dtypep!,
    }));
  const { files } = JSON.parse(meta) as { files: Record<string, { filename: string }> };
  return { ports, types, files: Object.values(files).map(({ filename }) => filename) };
}

const BIT_KEYWORDS = new Set([
  "logic",
  "bit",
  "byte",
  "shortint",
  "int",
  "integer",
  "longint",
  "time",
]);
const ALIASES = new Set(["refdtype", "enumdtype", "memberdtype", "constdtype", "paramtypedtype"]);

function lengthOf([left = 0, right = 0]: readonly number[] = []): number {
  return Math.abs(left - right) + 1;
}

function toPorts({ ports, types }: Declarations, top: string): VerilatorPort[] {
  const resolve = (id: string | undefined): DataType | undefined => {
    const type = types.get(id ?? "");
    return type !== undefined && ALIASES.has(type.kind) ? resolve(type.parts[0]) : type;
  };
  /** NaN if it is not made of bits. */
  const widthOf = (id: string | undefined): number => {
    const type = resolve(id);
    switch (type?.kind) {
      case "basicdtype":
        return BIT_KEYWORDS.has(type.keyword!) ? lengthOf(type.range) : NaN;
      case "packarraydtype":
        return lengthOf(type.range) * widthOf(type.parts[0]);
      case "structdtype":
        return type.parts.reduce((sum, part) => sum + widthOf(part), 0);
      case "uniondtype":
        return Math.max(...type.parts.map(widthOf));
      default:
        return NaN;
    }
  };
  return ports.flatMap(({ name, direction, type: portType }) => {
    const expand = (
      id: string | undefined,
      dimensions: string,
      element: string,
    ): VerilatorPort[] => {
      const type = resolve(id);
      if (type?.kind === "unpackarraydtype") {
        const [low, length] = [Math.min(...type.range!), lengthOf(type.range)];
        return Array.from({ length }, (_, i) =>
          expand(
            type.parts[0],
            `${dimensions}[${type.range!.join(":")}]`,
            `${element}[${low + i}]`,
          ),
        ).flat();
      }
      const width = widthOf(id);
      if (Number.isNaN(width) || !["input", "output", "inout"].includes(direction)) {
        throw notMadeOfBits(name, top);
      }
      const port = { name: name + element, direction: direction as PortDirection, width };
      return [{ ...port, signed: type!.signed, declaredName: name, dimensions, element }];
    };
    return expand(portType, "", "");
  });
}

/** Verilator wrote XML at first. It has written JSON since 5.022, and has since dropped XML. */
export function netlistFormat(version: string, folder: string, top: string) {
  const [major = 0, minor = 0] = /(\d+)\.(\d+)/.exec(version)?.slice(1).map(Number) ?? [];
  const [tree, meta] = [join(folder, "netlist"), join(folder, "netlist-meta")];
  const isXml = major === 5 && minor < 36;
  return {
    flags: isXml
      ? ["--xml-only", "--xml-output", tree]
      : ["--json-only", "--json-only-output", tree, "--json-only-meta-output", meta],
    read(): Netlist {
      const declarations = isXml
        ? fromXml(readFileSync(tree, "latin1"))
        : fromJson(readFileSync(tree, "utf8"), readFileSync(meta, "utf8"), top);
      return { ports: toPorts(declarations, top), files: declarations.files };
    },
  };
}
