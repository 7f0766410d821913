import type { OvmObject } from "../objects/object.ts";
import { EventPool } from "../sync/pool.ts";
import type { TransactionRecord } from "./record.ts";

export const ACCEPT = 1;
export const BEGIN = 2;
export const END = 4;

/** The state of a transaction. It is made when some of it is first set, which for many is never. */
export class Stamps {
  initiator: OvmObject | undefined = undefined;
  transactionId = -1;
  acceptTime = -1;
  beginTime = -1;
  endTime = -1;
  stream: string | undefined = undefined;
  record: TransactionRecord | undefined = undefined;
  // Until someone asks for the event pool, a trigger is only a bit here.
  #triggered = 0;
  #events: EventPool | undefined = undefined;

  get events(): EventPool {
    if (this.#events !== undefined) return this.#events;
    const events = new EventPool();
    if (this.#triggered & ACCEPT) events.get("accept").setTriggered(this.acceptTime);
    if (this.#triggered & BEGIN) events.get("begin").setTriggered(this.beginTime);
    if (this.#triggered & END) events.get("end").setTriggered(this.endTime);
    return (this.#events = events);
  }

  /** Call this before a time is set to anything but the present: bits take theirs from the stamps. */
  fixEventTimes(): void {
    this.#events = this.events;
  }

  copy(from: Stamps | undefined): void {
    if (this.#triggered !== 0) this.fixEventTimes();
    this.acceptTime = from?.acceptTime ?? -1;
    this.beginTime = from?.beginTime ?? -1;
    this.endTime = from?.endTime ?? -1;
    this.initiator = from?.initiator;
  }

  trigger(bit: number, event: string): void {
    if (this.#events === undefined) this.#triggered |= bit;
    else this.#events.get(event).trigger();
  }
}
