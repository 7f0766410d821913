import type { Connector } from "./connector.ts";

/** Why `user.connect(provider)` is illegal, if it is. */
export function findIllegality(user: Connector, provider: Connector): string | undefined {
  if (user.role === "imp" || (user.role === "export" && provider.role === "port")) {
    return "calls flow from ports through exports to imps. Swap the two sides of connect().";
  }
  if (user.side !== undefined && user.side !== provider.side) {
    return `a ${user.side} connects only to a ${user.side}.`;
  }
  const missing = user.methodNames.filter((name) => !provider.methodNames.includes(name));
  if (missing.length > 0)
    return `that has no ${missing.join(", ")}. Use the same family at both ends.`;

  for (const option of ["itemType", "responseType"] as const) {
    const ours = user.options[option];
    const theirs = provider.options[option];
    if (ours !== undefined && theirs !== undefined && ours !== theirs) {
      return `one carries ${ours.name} and the other ${theirs.name}.`;
    }
  }
  return undefined;
}

/** The warning for a connection that skips a level of the hierarchy, if it does. */
export function findMisplacement(user: Connector, provider: Connector): string | undefined {
  const [ours, theirs] = [user.owner, provider.owner];
  const [isProper, properPlace] =
    user.role === "export"
      ? [theirs?.parent === ours, "an export or imp of a child"]
      : provider.role === "port"
        ? [ours?.parent === theirs, "a port of its owner's parent"]
        : [ours?.parent === theirs?.parent, "an export or imp of its owner's sibling"];
  return isProper ? undefined : `${user} connects to ${provider}, which is not ${properPlace}.`;
}
