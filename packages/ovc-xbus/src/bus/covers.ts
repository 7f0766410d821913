import { clocked, countOnes, not } from "@ovm-ts/assertions";
import type { Simulation } from "@ovm-ts/kernel";
import { conditionsOf } from "./conditions.ts";
import type { XbusInterface } from "./interface.ts";

/** The corners of the protocol that no single transfer shows, and so no covergroup can. */
export function declareCovers(bus: XbusInterface, simulation: Simulation): void {
  const { reset, inArbitration, inAddressPhase, inDataPhase, moreBytesFollow, slotEnds } =
    conditionsOf(bus);
  const covers = clocked(bus.sigClock, {
    simulation,
    scope: bus.name,
    disableIff: reset,
    enabled: () => bus.hasCoverage,
  });
  const fails = inDataPhase.and(bus.sigError);
  const threeTransfersMove = inDataPhase.and(slotEnds).and(inAddressPhase).and(bus.sigGrant);

  covers.cover("coverContention", inArbitration.and(countOnes(bus.sigRequest).gt(1)));
  covers.cover("coverErrorInBurst", fails.and(moreBytesFollow));
  covers.cover("coverErrorOnLastByte", fails.and(not(moreBytesFollow)));
  covers.cover("coverResetInAddressPhase", reset.and(inAddressPhase), { disableIff: false });
  covers.cover("coverResetInDataPhase", reset.and(inDataPhase), { disableIff: false });
  covers.cover("coverFullPipeline", threeTransfersMove, { enabled: () => bus.pipelined });
}
