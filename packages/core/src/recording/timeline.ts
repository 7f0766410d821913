import type { Timescale } from "@ovm-ts/kernel";
import type { RecordSink, TransactionRecord } from "./record.ts";

const FORMAT_VERSION = 1;
const PIECE_LENGTH = 1 << 16;
const femtoseconds = { s: 1e15, ms: 1e12, us: 1e9, ns: 1e6, ps: 1e3, fs: 1 };

/** One row of the viewer. Slices on a row must not overlap, so a busy stream has several. */
interface Lane {
  readonly pid: number;
  readonly tid: number;
  freeFrom: number;
}

interface Scope {
  readonly pid: number;
  readonly streams: Map<string, Lane[]>;
}

/** Writes the Trace Event JSON that Perfetto opens: a component is a process, a stream a thread. */
export class Timeline implements RecordSink {
  readonly #write: (text: string) => unknown;
  readonly #timescale: Timescale;
  readonly #scopes = new Map<string, Scope>();
  // By handle, and kept to the end, since a child may begin long after its parent has ended.
  readonly #lanes: Lane[] = [];
  readonly #beginTimes: number[] = [];
  #laneCount = 0;
  #separator = "\n";
  // The events come first: some versions of Perfetto stop reading at a key that they do not know.
  #piece = '{"traceEvents":[';

  constructor(write: (text: string) => unknown, timescale: Timescale) {
    this.#write = write;
    this.#timescale = timescale;
  }

  begin(record: TransactionRecord): void {
    if (record.kind !== "transaction") return;
    const { handle, parentHandle, beginTime } = record;
    const lane = this.#freeLane(record, beginTime);
    lane.freeFrom = Infinity;
    this.#lanes[handle] = lane;
    this.#beginTimes[handle] = beginTime;
    this.#event("B", lane, beginTime, { name: record.name, cat: record.typeName });

    const parentLane = this.#lanes[parentHandle];
    if (parentLane === undefined) return;
    const flow = { name: "child", cat: "parent", id: handle };
    this.#event("s", parentLane, this.#beginTimes[parentHandle]!, flow);
    this.#event("f", lane, beginTime, { ...flow, bp: "e" });
  }

  end(record: TransactionRecord): void {
    const { handle, kind, endTime } = record;
    const args = { ...record.fields, $record: describe(record) };
    if (kind === "transaction") {
      const lane = this.#lanes[handle]!;
      lane.freeFrom = endTime;
      this.#event("E", lane, endTime, { args });
    } else {
      const lane = this.#freeLane(record, Infinity);
      this.#event("i", lane, endTime, { name: record.name, cat: kind, s: "t", args });
    }
  }

  close(): void {
    const { unit } = this.#timescale;
    const rest = `"displayTimeUnit":"ns","formatVersion":${FORMAT_VERSION},"timeUnit":"${unit}"`;
    this.#write(`${this.#piece}\n],${rest}}\n`);
  }

  #freeLane({ scope: scopeName, stream }: TransactionRecord, time: number): Lane {
    const { pid, streams } = this.#scope(scopeName);
    let lanes = streams.get(stream);
    if (lanes === undefined) streams.set(stream, (lanes = []));
    const free = lanes.find((lane) => lane.freeFrom <= time);
    if (free !== undefined) return free;

    const tid = ++this.#laneCount;
    const name = lanes.length === 0 ? stream : `${stream} (${lanes.length + 1})`;
    this.#add({ ph: "M", pid, tid, name: "thread_name", args: { name } });
    lanes.push({ pid, tid, freeFrom: 0 });
    return lanes.at(-1)!;
  }

  #scope(name: string): Scope {
    let scope = this.#scopes.get(name);
    if (scope === undefined) {
      // Viewers take a thread whose id is a process's for that process's main thread.
      const pid = ++this.#laneCount;
      this.#scopes.set(name, (scope = { pid, streams: new Map() }));
      this.#add({ ph: "M", pid, name: "process_name", args: { name: name || "transactions" } });
    }
    return scope;
  }

  #event(ph: string, { pid, tid }: Lane, time: number, rest: object): void {
    const microseconds = (time * femtoseconds[this.#timescale.unit]) / femtoseconds.us;
    this.#add({ ph, pid, tid, ts: microseconds, ...rest });
  }

  #add(event: object): void {
    this.#piece += this.#separator + JSON.stringify(event);
    this.#separator = ",\n";
    if (this.#piece.length < PIECE_LENGTH) return;
    this.#write(this.#piece);
    this.#piece = "";
  }
}

/** The exact times are here because the viewers round to nanoseconds. */
function describe(record: TransactionRecord): object {
  return {
    handle: record.handle,
    parent: record.parentHandle || undefined,
    label: record.label || undefined,
    begin: record.beginTime,
    end: record.endTime,
    unfinished: record.isUnfinished || undefined,
  };
}
