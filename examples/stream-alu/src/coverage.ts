import { Subscriber } from "@ovm-ts/core";
import { covergroup } from "@ovm-ts/coverage";
import { OPS, type Operation } from "./transactions.ts";

const operations = covergroup<Operation>("operations", (g) => {
  const op = g.point("op", (t) => t.op, { values: OPS });
  const topOfA = g.point("topOfA", (t) => t.a >>> 28, { width: 4 });
  g.cross("opXtopOfA", op, topOfA);
});

export class AluCoverage extends Subscriber<Operation> {
  readonly #group = operations.create(this.fullName);

  override write(operation: Operation): void {
    this.#group.sample(operation);
  }
}
