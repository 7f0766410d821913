import { OvmError } from "@ovm-ts/kernel";
import type { Component } from "../components/component.ts";
import { joinPath, TEST_NAME } from "../components/tree.ts";
import { isFieldPath } from "./field-path.ts";
import { configStores, newUsage } from "./store.ts";

/**
 * Stores `PATH.FIELD=VALUE`. Both the path and the field may have dots, and the path may start at
 * the root or at the test, so every way of reading it is stored. One of them must be used.
 */
export function addCommandLineSetting(root: Component, argument: string): void {
  const [, left = "", value] = /^((?:\[[^\]]*\]|[^=[])+)=(.*)$/s.exec(argument) ?? [];
  const starts = [0, ...[...left.matchAll(/\./g)].map(({ index }) => index + 1)];
  const readings = starts
    .map((start) => ({ path: left.slice(0, Math.max(start - 1, 0)), field: left.slice(start) }))
    .filter(({ field }) => isFieldPath(field));
  if (readings.length === 0) {
    throw new OvmError(
      `The setting "${argument}" must have the form PATH.FIELD=VALUE, as in env.numMasters=2.`,
    );
  }
  const usage = newUsage();
  for (const { path, field } of readings) {
    // The `*` of `*.count` is meant for components, not for every field of the test.
    if (field.includes(".") && /^[^.]*\*/.test(field)) continue;
    const insts = path === "" ? [TEST_NAME] : [path, joinPath(TEST_NAME, path)];
    for (const inst of insts) {
      configStores.get(root.simulation).add({ holder: root, inst, field, value, argument, usage });
    }
  }
}
