import type { XbusInterface } from "./bus/interface.ts";
import { MAX_WAIT_STATES, NO_ERROR, type XbusTransfer } from "./transfer.ts";

/**
 * Writes into `transfer` what happened in the Data cycle that this edge ends, and gives whether that
 * was its last. Masters, slaves and monitors all call it, so they tell the same story.
 */
export function recordDataCycle(bus: XbusInterface, transfer: XbusTransfer): boolean {
  const { byteIndex, waits } = bus.tracker.ended;
  const isCut = bus.inReset || bus.sigError.is(1);
  if (!isCut && !bus.byteCompletes) return false;

  transfer.waitState[byteIndex] = Math.min(waits, MAX_WAIT_STATES);
  if (isCut) {
    recordCut(transfer, byteIndex, bus.inReset ? "RESET" : "ERROR");
    return true;
  }

  // Not `value`, which throws: an X here is for the assertions to report.
  transfer.data[byteIndex] = bus.sigData.bits;
  if (!bus.dataPhaseEnds) return false;
  // If `bip` fell early, the data is shorter than the size, and a monitor can tell.
  transfer.data.length = transfer.waitState.length = byteIndex + 1;
  transfer.errorPos = NO_ERROR;
  transfer.status = "OK";
  return true;
}

/** Records that reset cancelled `transfer` before its Data Phase. */
export function recordCancellation(transfer: XbusTransfer): void {
  transfer.waitState.fill(0);
  recordCut(transfer, 0, "RESET");
}

function recordCut(transfer: XbusTransfer, byteIndex: number, status: "ERROR" | "RESET"): void {
  transfer.data.fill(0, byteIndex);
  transfer.waitState.fill(0, byteIndex + 1);
  transfer.errorPos = byteIndex;
  transfer.status = status;
}

/** One 0 for each byte. */
export function zeros(size: number): number[] {
  return new Array<number>(size).fill(0);
}
