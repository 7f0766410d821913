import type { DataType, Declarations } from "./declarations.ts";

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

export function fromXml(text: string): Declarations {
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
    .filter(({ dir }) => dir !== undefined)
    .sort((a, b) => Number(a.pinIndex) - Number(b.pinIndex))
    .map(({ name, dir, dtype_id }) => ({
      name: name!,
      direction: dir!,
      type: dtype_id!,
    }));
  const files = within(within(root, "files")[0], "file").map((file) => file.attributes.filename!);
  return { ports, types, files };
}
