import { Component } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";
import { Driver } from "@ovm-ts/seq";
import type { AluInterface } from "./interface.ts";
import { OPS, type Operation } from "./transactions.ts";

/** Sends operations back to back. */
export class OperationDriver extends Driver<Operation> {
  override *run(): Task {
    const alu = this.requireConfig<AluInterface>("alu");
    alu.in_valid.set(0);
    do yield* alu.clk.posedge;
    while (alu.rst.is(1));

    for (;;) {
      const { op, a, b } = yield* this.seqItemPort.getNextItem();
      alu.in_valid.set(1);
      alu.in_op.set(OPS.indexOf(op));
      alu.in_a.set(a);
      alu.in_b.set(b);
      do yield* alu.clk.posedge;
      while (!alu.in_ready.is(1));
      // If another item is ready, its write of 1 comes later in this step and wins.
      alu.in_valid.set(0);
      this.seqItemPort.itemDone();
    }
  }
}

/** Takes results on a random three cycles in four. */
export class ResultSink extends Component {
  override *run(): Task {
    const alu = this.requireConfig<AluInterface>("alu");
    for (;;) {
      alu.out_ready.set(this.random.chance(3 / 4));
      yield* alu.clk.posedge;
    }
  }
}
