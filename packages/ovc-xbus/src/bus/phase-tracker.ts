import type { Task } from "@ovm-ts/kernel";
import { highBits, lowestMaster, type XbusSignals } from "./signals.ts";

/** What the protocol expects of one clock cycle. A pipelined bus is in all three phases at once. */
export interface XbusCycle {
  /** Whether no edge came before it. */
  readonly isFirst: boolean;
  /** Whether the edge before it had reset high. */
  readonly followsReset: boolean;
  /** What `start` should be. */
  readonly start: boolean;
  /** Whether the arbiter chooses a master at the falling edge. */
  readonly arbitration: boolean;
  /** The Address Phase: a granted master's, the arbiter's NOP, or none. */
  readonly address: "GRANTED" | "NOP" | "NONE";
  /** Whose Address Phase it is, or -1. */
  readonly master: number;
  /** The Data Phase. No slave answers a malformed one. */
  readonly data: "READ" | "WRITE" | "MALFORMED" | "NOP" | "NONE";
  /** The number of bytes that the Data Phase should move, or 0 if that is unknown. */
  readonly size: number;
  /** The byte that is under way, from 0. */
  readonly byteIndex: number;
  /** The cycles that this byte has waited so far. */
  readonly waits: number;
}

const POWER_UP: XbusCycle = {
  isFirst: true,
  followsReset: false,
  start: false,
  arbitration: false,
  address: "NONE",
  master: -1,
  data: "NONE",
  size: 0,
  byteIndex: 0,
  waits: 0,
};

const AFTER_RESET: XbusCycle = { ...POWER_UP, isFirst: false, followsReset: true };

/**
 * Follows the protocol from grants and handshakes. It never reads `start`, so that it can judge it.
 *
 * A slot is the time for which the phases stand still: one cycle, or the whole of a Data Phase.
 * The tracker moves on at each rising edge, after the assertions and before the components.
 */
export class XbusPhaseTracker {
  /** The cycle under way. */
  current = POWER_UP;
  /** The cycle that the latest edge ended. */
  ended = POWER_UP;
  /** Whether that edge ended a slot, moving each transfer on to its next phase. Reset does not. */
  slotEnded = false;

  readonly #bus: XbusSignals;

  constructor(bus: XbusSignals) {
    this.#bus = bus;
  }

  *run(): Task {
    const bus = this.#bus;
    for (;;) {
      yield* bus.sigClock.posedge;
      const ended = (this.ended = this.current);
      this.slotEnded = !bus.inReset && (!hasDataPhase(ended) || bus.dataPhaseEnds);
      if (bus.inReset) this.current = AFTER_RESET;
      else if (this.slotEnded) this.current = beginSlot(bus, ended);
      else this.current = continueSlot(bus, ended);
    }
  }
}

/** Whether a master's transfer is in its Data Phase. */
export function hasDataPhase({ data }: XbusCycle): boolean {
  return data !== "NONE" && data !== "NOP";
}

/** Whether this is the first cycle of a byte that a slave should give or take. */
export function beginsByte({ data, waits }: XbusCycle): boolean {
  return (data === "READ" || data === "WRITE") && waits === 0;
}

function beginSlot(bus: XbusSignals, ended: XbusCycle): XbusCycle {
  const { pipelined } = bus;
  const master = ended.arbitration ? lowestMaster(highBits(bus.sigGrant)) : -1;
  const address = master >= 0 ? "GRANTED" : pipelined || ended.arbitration ? "NOP" : "NONE";
  const data = ended.address === "GRANTED" ? decodeDirection(bus) : pipelined ? "NOP" : "NONE";
  const arbitration = pipelined || (address === "NONE" && data === "NONE");
  return {
    isFirst: false,
    followsReset: false,
    start: arbitration,
    arbitration,
    address,
    master,
    data,
    size: ended.address === "GRANTED" && bus.sigSize.isKnown ? 1 << bus.sigSize.value : 0,
    byteIndex: 0,
    waits: 0,
  };
}

function continueSlot(bus: XbusSignals, ended: XbusCycle): XbusCycle {
  const { arbitration, address, master, data, size, byteIndex, waits } = ended;
  const { byteCompletes } = bus;
  // Spelt out, because this runs in most cycles and a spread is slow.
  return {
    isFirst: false,
    followsReset: false,
    start: false,
    arbitration,
    address,
    master,
    data,
    size,
    byteIndex: byteCompletes ? byteIndex + 1 : byteIndex,
    waits: byteCompletes ? 0 : waits + 1,
  };
}

function decodeDirection(bus: XbusSignals): XbusCycle["data"] {
  if (!bus.sigAddr.isKnown || !bus.sigSize.isKnown) return "MALFORMED";
  if (bus.sigRead.is(1) && bus.sigWrite.is(0)) return "READ";
  if (bus.sigRead.is(0) && bus.sigWrite.is(1)) return "WRITE";
  return "MALFORMED";
}
