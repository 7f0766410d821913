import { currentSimulation, OvmError } from "@ovm-ts/kernel";
import { OvmObject } from "../objects/object.ts";
import type { Printer } from "../objects/printer.ts";
import { EventPool } from "../sync/pool.ts";
import type { TransactionRecord } from "./record.ts";
import type { Recorder } from "./recorder.ts";
import { recordBooks } from "./recording.ts";

const ACCEPT = 1;
const BEGIN = 2;
const END = 4;

/** What few transactions need, kept apart so that the rest stay small. */
interface Extras {
  readonly events: EventPool;
  stream: string | undefined;
  record: TransactionRecord | undefined;
}

/** An object that takes time: it is accepted, begins and ends, and can be recorded. */
export class Transaction extends OvmObject {
  #initiator: OvmObject | undefined = undefined;
  #transactionId = -1;
  #acceptTime = -1;
  #beginTime = -1;
  #endTime = -1;
  // Until someone asks for the event pool, a trigger is only a bit here.
  #triggered = 0;
  #extras: Extras | undefined = undefined;

  // These are accessors so that a user's field of the same name is an error, not an alias.

  /** The component that made or sent it. */
  get initiator(): OvmObject | undefined {
    return this.#initiator;
  }

  set initiator(initiator: OvmObject | undefined) {
    this.#initiator = initiator;
  }

  /** Matches a response with its request. -1 until it is set; `copy` leaves it alone. */
  get transactionId(): number {
    return this.#transactionId;
  }

  set transactionId(id: number) {
    this.#transactionId = id;
  }

  /** -1 until it is accepted. */
  get acceptTime(): number {
    return this.#acceptTime;
  }

  /** -1 until it begins. */
  get beginTime(): number {
    return this.#beginTime;
  }

  /** -1 until it ends. */
  get endTime(): number {
    return this.#endTime;
  }

  /** Its events `accept`, `begin` and `end`, and any of your own. */
  get eventPool(): EventPool {
    return this.#withExtras().events;
  }

  get isRecordingEnabled(): boolean {
    return this.#extras?.stream !== undefined;
  }

  /** Gives it a record of its own on `stream`, beside any that components make. */
  enableRecording(stream: string): void {
    this.#withExtras().stream = stream;
  }

  /** A record that is open is still ended by `endTr`. */
  disableRecording(): void {
    if (this.#extras !== undefined) this.#extras.stream = undefined;
  }

  /** `time` is now by default, here as in `beginTr` and `endTr`. */
  acceptTr(time?: number): void {
    this.#acceptTime = this.#stamp(time);
    this.doAcceptTr();
    this.#trigger(ACCEPT, "accept");
  }

  /** Gives the handle of its own record, or 0 if its recording is not enabled. */
  beginTr(time?: number): number {
    return this.beginChildTr(0, time);
  }

  /** Like {@link beginTr}, and links its record to that of `parentHandle`. */
  beginChildTr(parentHandle: number, time?: number): number {
    this.#beginTime = this.#stamp(time);
    const handle = this.#extras === undefined ? 0 : this.#openRecord(this.#extras, parentHandle);
    this.doBeginTr();
    this.#trigger(BEGIN, "begin");
    return handle;
  }

  endTr(time?: number): void {
    this.#endTime = this.#stamp(time);
    this.doEndTr();
    const extras = this.#extras;
    if (extras?.record !== undefined) {
      recordBooks.get().close(extras.record, this, this.#endTime);
      extras.record = undefined;
    }
    this.#trigger(END, "end");
  }

  /** Called with the time stamped and the event not yet triggered, as are the next two. */
  doAcceptTr(): void {}

  doBeginTr(): void {}

  doEndTr(): void {}

  override doCopy(rhs: this): void {
    // The events that are still only bits take their times from the stamps.
    if (this.#triggered !== 0) this.#withExtras();
    this.#acceptTime = rhs.#acceptTime;
    this.#beginTime = rhs.#beginTime;
    this.#endTime = rhs.#endTime;
    this.#initiator = rhs.#initiator;
  }

  override doPrint(printer: Printer): void {
    if (this.#acceptTime >= 0) printer.printTime("accept_time", this.#acceptTime);
    if (this.#beginTime >= 0) printer.printTime("begin_time", this.#beginTime);
    if (this.#endTime >= 0) printer.printTime("end_time", this.#endTime);
    const { initiator } = this;
    if (initiator) printer.printGeneric("initiator", initiator.typeName, "-", initiator.fullName);
  }

  override doRecord(recorder: Recorder): void {
    if (this.#acceptTime >= 0) recorder.recordString("accept_time", String(this.#acceptTime));
    if (this.initiator) recorder.recordString("initiator", this.initiator.fullName);
  }

  #stamp(time: number | undefined): number {
    if (time === undefined) return currentSimulation("Timing a transaction").now;
    if (!(Number.isFinite(time) && time >= 0)) {
      throw new OvmError(`A time of ${this.fullName} must be a number from 0 up, not ${time}.`);
    }
    // The event's time will differ from the stamp, so it cannot be worked out later.
    this.#withExtras();
    return time;
  }

  #trigger(bit: number, event: string): void {
    if (this.#extras === undefined) this.#triggered |= bit;
    else this.#extras.events.get(event).trigger();
  }

  #withExtras(): Extras {
    if (this.#extras !== undefined) return this.#extras;
    const events = new EventPool();
    if (this.#triggered & ACCEPT) events.get("accept").setTriggered(this.#acceptTime);
    if (this.#triggered & BEGIN) events.get("begin").setTriggered(this.#beginTime);
    if (this.#triggered & END) events.get("end").setTriggered(this.#endTime);
    return (this.#extras = { events, stream: undefined, record: undefined });
  }

  #openRecord(extras: Extras, parentHandle: number): number {
    const { stream, record } = extras;
    const beginTime = this.#beginTime;
    if (record !== undefined) recordBooks.get().abandon(record, this, beginTime);
    extras.record = undefined;
    if (stream === undefined) return 0;
    const heading = { kind: "transaction", scope: "", stream, beginTime, parentHandle } as const;
    extras.record = recordBooks.get().open(heading, this);
    return extras.record.handle;
  }
}
