import { Component, define, globalStopRequest, runTest, Test } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { uint } from "@ovm-ts/random";
import { perSecond, type Workload } from "../workload.ts";

const SETTINGS = 1000;
const GROUP_SIZE = 10;

class Leaf extends Component {
  depth = 0;
  width = 0;

  static {
    define(this, { fields: { depth: uint(16), width: uint(16) } });
  }
}

class Group extends Component {
  override build(): void {
    super.build();
    for (let i = 1; i < GROUP_SIZE; i++) Leaf.create(`leaf${i}`, this);
  }
}

/** Wildcards at the end, at the start, and at both ends of the path. */
function globFor(group: number, shape: number): string {
  return [`group${group}.*`, `*group${group}.leaf?`, `*p${group}.*`][shape % 3]!;
}

/** Components a second, through all phases. The figure should not fall as the tree grows. */
function buildTree(size: number): number {
  const groups = Math.ceil(size / GROUP_SIZE);

  class BigTest extends Test {
    override build(): void {
      super.build();
      this.setConfig("*", "width", 8);
      for (let i = 1; i < SETTINGS; i++) this.setConfig(globFor(i % groups, i), "depth", i);
      for (let i = 0; i < groups; i++) Group.create(`group${i}`, this);
    }

    override *run(): Task {
      globalStopRequest();
    }
  }

  return perSecond(groups * GROUP_SIZE, () => {
    const { passed, counts } = runTest(BigTest, { output: () => {} });
    if (!passed || counts.WARNING > 0)
      throw new Error("The test failed, or a setting went unused.");
  });
}

export const workloads: Workload[] = [10_000, 100_000].map((size) => ({
  name: `components-${size}`,
  ours: (scale) => buildTree(size * scale),
}));
