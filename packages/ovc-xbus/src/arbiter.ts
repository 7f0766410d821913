import { tracked, type Task } from "@ovm-ts/kernel";
import { XbusPins } from "./bus/pins.ts";
import { highBits, lowestMaster, type XbusWires } from "./bus/signals.ts";

/** "PRIORITY" favours the lowest master. "ROUND_ROBIN" favours the one after the last winner. */
export type XbusArbitration = "PRIORITY" | "ROUND_ROBIN";

type Phase = "TRANSFER" | "NOP" | "NONE";

/**
 * An arbiter for a bus whose design has none. It stands in for hardware, so it is no component, and
 * it keeps its own state: were it to ask the phase tracker, the checks would agree with any mistake.
 */
export class XbusArbiter {
  policy: XbusArbitration;

  protected readonly bus: XbusWires;
  protected readonly pins: XbusPins;
  #arbitrating = false;
  #address: Phase = "NONE";
  #data: Phase = "NONE";
  #lastWinner = -1;

  constructor(bus: XbusWires, policy: XbusArbitration = "PRIORITY") {
    this.bus = bus;
    this.pins = new XbusPins(bus, "arbiter");
    this.policy = policy;
  }

  /** Runs for ever: give it to `simulation.spawn`. */
  run(): Task<never> {
    return tracked("XbusArbiter.run()", this.#run());
  }

  /** The grant for a set of requests, one bit for each master. */
  protected choose(requests: number): number {
    const afterLastWinner = requests & (-1 << (this.#lastWinner + 1));
    const candidates = (this.policy === "ROUND_ROBIN" && afterLastWinner) || requests;
    return candidates & -candidates;
  }

  protected dataPhaseEnds(): boolean {
    const { sigError, sigBip, sigWait } = this.bus;
    return sigError.is(1) || (sigBip.is(0) && sigWait.is(0));
  }

  protected driveNopAddress(): void {
    const { addr, size, read, write } = this.pins;
    for (const pin of [addr, size, read, write]) pin.set(0);
  }

  protected driveNopData(): void {
    const { bip, wait, error } = this.pins;
    for (const pin of [bip, wait, error]) pin.set(0);
  }

  *#run(): Task<never> {
    const { bus } = this;
    for (;;) {
      yield* bus.sigClock.posedge;
      if (!bus.sigReset.is(0)) this.#reset();
      else if (this.#data !== "TRANSFER" || this.dataPhaseEnds()) this.#beginSlot();
      else bus.sigStart.set(0);

      yield* bus.sigClock.negedge;
      bus.sigGrant.set(this.#arbitrating ? this.choose(highBits(bus.sigRequest)) : 0);
    }
  }

  #reset(): void {
    this.#arbitrating = false;
    this.#address = this.#data = "NONE";
    this.#lastWinner = -1;
    this.#driveSlot();
  }

  #beginSlot(): void {
    const { pipelined, sigGrant } = this.bus;
    const winner = lowestMaster(highBits(sigGrant));
    if (winner >= 0) this.#lastWinner = winner;
    this.#data = this.#address === "TRANSFER" ? "TRANSFER" : pipelined ? "NOP" : "NONE";
    this.#address = winner >= 0 ? "TRANSFER" : pipelined || this.#arbitrating ? "NOP" : "NONE";
    this.#arbitrating = pipelined || (this.#address === "NONE" && this.#data === "NONE");
    this.#driveSlot();
  }

  #driveSlot(): void {
    this.bus.sigStart.set(this.#arbitrating);
    if (this.#address === "NOP") this.driveNopAddress();
    else this.pins.releaseAddressPhase();
    if (this.#data === "NOP") this.driveNopData();
    else this.pins.releaseDataPhase();
  }
}
