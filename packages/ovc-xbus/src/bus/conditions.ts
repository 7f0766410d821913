import { expr, not, type Expr } from "@ovm-ts/assertions";
import { hasDataPhase, type XbusCycle } from "./phase-tracker.ts";
import type { XbusInterface } from "./interface.ts";

export type Conditions = ReturnType<typeof conditionsOf>;

/** The words in which the checks and the covers speak of the cycle that an edge ends. */
export function conditionsOf(bus: XbusInterface) {
  const cycle = (label: string, holds: (cycle: XbusCycle) => boolean): Expr =>
    expr(() => holds(bus.tracker.current), label);

  const inDataPhase = cycle("inDataPhase", hasDataPhase);
  const byteCompletes = not(bus.sigWait).and(not(bus.sigError));
  const dataPhaseEnds = expr(bus.sigError).or(not(bus.sigBip).and(not(bus.sigWait)));

  return {
    reset: expr(bus.sigReset).isNot(0),
    atPowerUp: cycle("atPowerUp", (c) => c.isFirst),
    followsReset: cycle("followsReset", (c) => c.followsReset),
    startIsDue: cycle("startIsDue", (c) => c.start),
    inArbitration: cycle("inArbitration", (c) => c.arbitration),
    inAddressPhase: cycle("inAddressPhase", (c) => c.address === "GRANTED"),
    inNopAddressPhase: cycle("inNopAddressPhase", (c) => c.address === "NOP"),
    inDataPhase,
    inNopDataPhase: cycle("inNopDataPhase", (c) => c.data === "NOP"),
    isRead: cycle("isRead", (c) => c.data === "READ"),
    isWrite: cycle("isWrite", (c) => c.data === "WRITE"),
    moreBytesFollow: cycle("moreBytesFollow", (c) => c.byteIndex < c.size - 1),
    waitedTheLimit: cycle("waitedTheLimit", (c) => c.waits > 0 && c.waits === bus.maxWaitCycles),
    byteCompletes,
    byteWaits: expr(bus.sigWait).and(not(bus.sigError)),
    slotEnds: not(inDataPhase).or(dataPhaseEnds),
  };
}
