import type { ModelPorts } from "@ovm-ts/hdl";
import { anyChange, currentSimulation, fork, type Task } from "@ovm-ts/kernel";
import type { ports } from "../ports.ts";
import { compute, OPS } from "./transactions.ts";

/** The RTL's twin, cycle for cycle, for running without a simulator. */
export function* aluModel(alu: ModelPorts<typeof ports>): Task {
  const held = currentSimulation().signal("dut.held");
  const advances = (): boolean => !alu.out_valid.is(1) || alu.out_ready.is(1);
  let result = 0;

  fork(function* driveReady(): Task {
    for (;;) {
      alu.in_ready.set(!held.is(1) || advances());
      yield* anyChange(held, alu.out_valid, alu.out_ready);
    }
  });

  for (;;) {
    yield* alu.clk.posedge;
    const isRunning = !alu.rst.is(1);
    if (advances() || !isRunning) {
      alu.out_valid.set(isRunning && held.is(1));
      alu.out_result.set(result);
    }
    if (alu.in_ready.is(1) || !isRunning) {
      const takes = isRunning && alu.in_valid.is(1);
      held.set(takes);
      if (takes) result = compute(OPS[alu.in_op.value]!, alu.in_a.value, alu.in_b.value);
    }
  }
}
