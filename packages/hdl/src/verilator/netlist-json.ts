import type { DataType, Declarations } from "./declarations.ts";

interface JsonNode {
  readonly type: string;
  readonly name: string;
  readonly addr: string;
  readonly origName?: string;
  readonly direction?: string;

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

export function fromJson(tree: string, meta: string, top: string): Declarations {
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
    .filter(({ direction = "NONE" }) => direction !== "NONE")
    .map(({ name, direction, dtypep }) => ({
      name,
      direction: `${direction}`.toLowerCase(),
      type: dtypep!,
    }));
  const { files } = JSON.parse(meta) as { files: Record<string, { filename: string }> };
  return { ports, types, files: Object.values(files).map(({ filename }) => filename) };
}
