import { Monitor } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { AnalysisPort } from "@ovm-ts/tlm";
import type { AluInterface } from "./interface.ts";
import { Operation, OPS, Result } from "./transactions.ts";

export class OperationMonitor extends Monitor {
  readonly observed: AnalysisPort<Operation> = new AnalysisPort("observed", this);

  override *run(): Task {
    const alu = this.requireConfig<AluInterface>("alu");
    for (;;) {
      yield* alu.clk.posedge;
      if (!alu.in_valid.is(1) || !alu.in_ready.is(1)) continue;
      const operation = new Operation();
      operation.op = OPS[alu.in_op.value]!;
      operation.a = alu.in_a.value;
      operation.b = alu.in_b.value;
      this.observed.write(operation);
    }
  }
}

export class ResultMonitor extends Monitor {
  readonly observed: AnalysisPort<Result> = new AnalysisPort("observed", this);

  override *run(): Task {
    const alu = this.requireConfig<AluInterface>("alu");
    for (;;) {
      yield* alu.clk.posedge;
      if (alu.rst.is(1) || !alu.out_valid.is(1) || !alu.out_ready.is(1)) continue;
      const result = new Result();
      result.value = alu.out_result.value;
      this.observed.write(result);
    }
  }
}
