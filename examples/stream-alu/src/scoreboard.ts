import { Scoreboard } from "@ovm-ts/core";
import { Queue } from "@ovm-ts/kernel";
import { AnalysisImp } from "@ovm-ts/tlm";
import { compute, type Operation, type Result } from "./transactions.ts";

const hex = (value: number): string => `'h${value.toString(16)}`;
const describe = ({ op, a, b }: Operation): string => `${op} a=${hex(a)} b=${hex(b)}`;

/** Checks every result against the operation that went in, in order. */
export class AluScoreboard extends Scoreboard {
  readonly operations: AnalysisImp<Operation> = new AnalysisImp("operations", this, {
    write: (operation) => this.#expect(operation),
  });
  readonly results: AnalysisImp<Result> = new AnalysisImp("results", this, {
    write: (result) => this.#compare(result),
  });
  checked = 0;
  readonly #pending = new Queue<Operation>();

  override check(): void {
    const { first, length } = this.#pending;
    if (first)
      this.reportError("MISSING", `${length} results never came, from ${describe(first)} on`);
  }

  override report(): void {
    this.reportInfo("CHECKED", `${this.checked} results`, "LOW");
  }

  #expect(operation: Operation): void {
    this.reportInfo("OPERATION", () => describe(operation), "HIGH");
    this.#pending.push(operation);
  }

  #compare({ value }: Result): void {
    this.reportInfo("RESULT", () => hex(value), "HIGH");
    const operation = this.#pending.shift();
    if (operation === undefined)
      return this.reportError("UNEXPECTED", `${hex(value)} answers nothing`);
    this.checked++;
    const expected = compute(operation.op, operation.a, operation.b);
    if (value === expected) return;
    this.reportError(
      "MISMATCH",
      `${describe(operation)}: expected ${hex(expected)}, got ${hex(value)}`,
    );
  }
}
