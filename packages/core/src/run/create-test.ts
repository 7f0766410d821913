import { didYouMean } from "@ovm-ts/kernel";
import type { Component, ComponentClass } from "../components/component.ts";
import { Test } from "../components/roles.ts";
import { isComponentClass, TEST_NAME } from "../components/tree.ts";
import { getFactory } from "../factory/factory.ts";
import { registeredTypes, typeNameOf } from "../objects/type-registry.ts";
import { schedules } from "../phases/schedule.ts";

/** A class, a type name, or nothing for the components that exist already. */
export type TestChoice = ComponentClass | string | undefined;

export function nameOfTest(test: TestChoice): string {
  return typeof test === "function" ? typeNameOf(test) : String(test ?? "");
}

/** Makes `ovm_test_top`. Gives the name to announce, or undefined if there is nothing to run. */
export function createTest(root: Component, test: TestChoice): string | undefined {
  const refuse = (id: string, text: string): undefined => void root.reportFatal(id, text);
  const isNamed = test !== undefined && test !== "";
  if (schedules.get().position >= 0 || (isNamed && root.hasChild(TEST_NAME))) {
    return refuse("TTINST", "This simulation already has a test. Each test needs a new one.");
  }
  if (!isNamed) {
    if (root.numChildren > 0) return "";
    return refuse("NOCOMP", `No test is named, and there is no component to run.${listTests()}`);
  }

  const factory = getFactory();
  const type = typeof test === "string" ? factory.follow(test, TEST_NAME) : test;
  if (typeof type !== "function" || !isComponentClass(type)) {
    const name = nameOfTest(test);
    return refuse(
      "INVTST",
      `There is no test "${name}".${didYouMean(name, testNames())}${listTests()}`,
    );
  }
  return factory.createComponent(test as string, TEST_NAME, root)?.typeName;
}

function testNames(): string[] {
  return registeredTypes()
    .filter((type) => type.prototype instanceof Test)
    .map(typeNameOf);
}

function listTests(): string {
  const names = testNames();
  return names.length > 0
    ? ` The tests are: ${names.join(", ")}.`
    : " A test can be named once its class has called define().";
}
