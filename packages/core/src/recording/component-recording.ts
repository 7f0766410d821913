import type { Simulation } from "@ovm-ts/kernel";
import type { OvmObject } from "../objects/object.ts";
import type { OvmEvent } from "../sync/event.ts";
import { EventPool } from "../sync/pool.ts";
import type { TransactionRecord } from "./record.ts";
import { recordBooks, type RecordBook } from "./recording.ts";
import type { Transaction } from "./transaction.ts";

/** What recording needs of a component. */
export interface RecordingHost {
  readonly fullName: string;
  /** Recording is on at any level but "NONE" or 0. */
  readonly recordingDetail: string | number;
  doAcceptTr(transaction: Transaction): void;
  doBeginTr(transaction: Transaction, stream: string, handle: number): void;
  doEndTr(transaction: Transaction, handle: number): void;
}

/** The transaction methods of one component, which makes this when it first needs them. */
export class ComponentRecording {
  /** Its events `accept_tr`, `begin_tr` and `end_tr` carry the transaction. */
  readonly eventPool = new EventPool();
  readonly #accepted: OvmEvent<Transaction> = this.eventPool.get("accept_tr");
  readonly #begun: OvmEvent<Transaction> = this.eventPool.get("begin_tr");
  readonly #ended: OvmEvent<Transaction> = this.eventPool.get("end_tr");
  readonly #host: RecordingHost;
  readonly #book: RecordBook;
  #open: Map<Transaction, TransactionRecord> | undefined;

  constructor(host: RecordingHost, simulation?: Simulation) {
    this.#host = host;
    this.#book = recordBooks.get(simulation);
  }

  acceptTr(transaction: Transaction, time?: number): void {
    transaction.acceptTr(time);
    this.#host.doAcceptTr(transaction);
    this.#accepted.trigger(transaction);
  }

  /** Gives the record's handle, or 0 if none is made. A `parentHandle` of 0 is no parent. */
  beginTr(
    transaction: Transaction,
    stream = "main",
    label = "",
    parentHandle = 0,
    time?: number,
  ): number {
    transaction.beginChildTr(parentHandle, time);
    const isOn = this.#isOn();
    const handle =
      isOn || this.#book.wantsAllComponents
        ? this.#openRecord(transaction, stream, label, parentHandle)
        : 0;
    // Not for a recording of all components: looking at a run must not change it.
    if (isOn) this.#host.doBeginTr(transaction, stream, handle);
    this.#begun.trigger(transaction);
    return handle;
  }

  endTr(transaction: Transaction, time?: number): void {
    transaction.endTr(time);
    const record = this.#open?.get(transaction);
    if (record !== undefined) {
      this.#open!.delete(transaction);
      if (this.#isOn()) this.#host.doEndTr(transaction, record.handle);
      this.#book.close(record, transaction, transaction.endTime);
    }
    this.#ended.trigger(transaction);
  }

  /** For `recordErrorTr` and `recordEventTr`: an instant with the fields of `info`. */
  recordInstant(
    kind: "error" | "event",
    stream = "main",
    info?: OvmObject,
    label = `${kind}_tr`,
  ): number {
    const isOn = this.#isOn();
    if (!isOn && !this.#book.wantsAllComponents) return 0;
    const beginTime = this.#book.simulation.now;
    const heading = { kind, scope: this.#host.fullName, stream, name: label, beginTime };
    const record = this.#book.open(heading, info, isOn);
    this.#book.close(record, info, beginTime);
    return record.handle;
  }

  #isOn(): boolean {
    const detail = this.#host.recordingDetail;
    return detail !== "NONE" && detail !== 0;
  }

  #openRecord(
    transaction: Transaction,
    stream: string,
    label: string,
    parentHandle: number,
  ): number {
    const { beginTime } = transaction;
    const open = (this.#open ??= new Map<Transaction, TransactionRecord>());
    const earlier = open.get(transaction);
    if (earlier !== undefined) this.#book.abandon(earlier, transaction, beginTime);
    const scope = this.#host.fullName;
    const heading = { kind: "transaction", scope, stream, label, parentHandle, beginTime } as const;
    const record = this.#book.open(heading, transaction, this.#isOn());
    open.set(transaction, record);
    return record.handle;
  }
}
