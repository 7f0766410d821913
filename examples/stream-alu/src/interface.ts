import { after, clocked, expr, isKnown, not, stable } from "@ovm-ts/assertions";
import type { Ports } from "@ovm-ts/hdl";
import { range } from "@ovm-ts/kernel";
import type { ports } from "../ports.ts";

export type AluInterface = Ports<typeof ports>;

/** The rules of the two handshakes. */
export function checkProtocol(alu: AluInterface): void {
  const checks = clocked(alu.clk, { scope: "alu", disableIff: alu.rst });
  const inputStalls = expr(alu.in_valid).and(not(alu.in_ready));
  const outputStalls = expr(alu.out_valid).and(not(alu.out_ready));

  checks.assert("handshakeKnown", isKnown(alu.in_ready).and(isKnown(alu.out_valid)));
  checks.assert(
    "resultHeld",
    outputStalls.impliesNext(expr(alu.out_valid).and(stable(alu.out_result))),
  );
  checks.assert("inputTaken", inputStalls.implies(after(range(1, 50), alu.in_ready)));
  checks.cover("pipelineFull", inputStalls);
}
