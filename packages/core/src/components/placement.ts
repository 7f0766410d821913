import { didYouMean, OvmError } from "@ovm-ts/kernel";
import type { Component } from "./component.ts";
import { joinPath, treeNode } from "./tree.ts";

export function checkNameAndParent(className: string, name: unknown, parent: unknown): void {
  if (typeof name !== "string" || name === "" || name.includes(".")) {
    throw new OvmError(
      `A ${className} needs a name that is not empty and has no dot, but it was given ` +
        `${typeof name === "string" ? `"${name}"` : typeof name}. Write ${className}.create("name", this).`,
    );
  }
  if (parent !== null && !(typeof parent === "object" && treeNode in parent)) {
    throw new OvmError(
      `The parent of ${className} "${name}" must be a component, or null for the top level. ` +
        `Write ${className}.create("${name}", this), and have a constructor pass both to super().`,
    );
  }
}

/** Whether `parent` may have a new component or connector called `name`. If not, it reports. */
export function admits(parent: Component, name: string): boolean {
  const node = parent[treeNode];
  if (node.tree.isElaborated) {
    parent.reportFatal(
      "ILLCRT",
      `It is too late to create ${joinPath(parent.fullName, name)}: the tree is fixed from ` +
        `endOfElaboration on. Create it in build().`,
    );
    return false;
  }
  const rival = node.named(name);
  if (rival === undefined) return true;
  parent.reportFatal(
    "CLDEXT",
    `${rival.fullName} (${rival.typeName}) exists already. Give each child a name of its own.`,
  );
  return false;
}

export function suggestChildren(parent: Component, name: string): string {
  const names = parent.children.map((child) => child.name);
  return didYouMean(name, names);
}

export function lookUp(from: Component, path: string): Component | null {
  const isAbsolute = path.startsWith(".");
  let at = isAbsolute ? from[treeNode].tree.root! : from;
  for (const name of path.slice(isAbsolute ? 1 : 0).split(".")) {
    const child = at[treeNode].child(name);
    if (child === undefined) {
      from.reportWarning(
        "Lookup Error",
        `Cannot find ${path}: ${at.fullName || "ovm_top"} has no child "${name}".` +
          suggestChildren(at, name),
      );
      return null;
    }
    at = child;
  }
  return at;
}
