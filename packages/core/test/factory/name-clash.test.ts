import { define, OvmObject } from "@ovm-ts/core";
import { expect, it } from "vitest";
import { pass } from "../components/bench.ts";

// Types register for the whole module graph, so this clash has a file of its own.
class First extends OvmObject {
  static {
    define(this, { name: "packet" });
  }
}
class Second extends OvmObject {
  static {
    define(this, { name: "packet" });
  }
}

it("warns once of a reused type name, which goes on meaning the first class (FAC-1)", () => {
  const { ids, counts } = pass({
    build(test) {
      expect(test.createObject("packet")).toBeInstanceOf(First);
      expect(test.createObject(Second)).toBeInstanceOf(Second);
    },
  });
  expect([ids.TPRGED, counts.WARNING]).toEqual([1, 1]);
});
