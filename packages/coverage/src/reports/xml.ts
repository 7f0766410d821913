type Attributes = Record<string, string | number | bigint | boolean | undefined>;

/** Characters that XML 1.0 cannot hold, even as references. */
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ENTITIES: Record<string, string> = { "<": "lt", ">": "gt", "&": "amp", '"': "quot" };

function escape(text: string): string {
  return text
    .replace(FORBIDDEN, "\ufffd")
    .replace(/[<>&"\t\n\r]/g, (special) => `&${ENTITIES[special] ?? `#${special.charCodeAt(0)}`};`);
}

/** `children` are elements already. Attributes that are undefined are left out. */
export function element(
  tag: string,
  attributes: Attributes,
  children: readonly string[] = [],
): string {
  let start = `<${tag}`;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) start += ` ${name}="${escape(String(value))}"`;
  }
  return children.length === 0 ? `${start}/>` : `${start}>\n${children.join("\n")}\n</${tag}>`;
}

export function textElement(tag: string, text: string | number | bigint): string {
  return `<${tag}>${escape(String(text))}</${tag}>`;
}
