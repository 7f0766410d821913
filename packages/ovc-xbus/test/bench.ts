import { runTest, Test, type TestResult } from "@ovm-ts/core";
import { clock, delay, type ReadonlySignal, type Task } from "@ovm-ts/kernel";
import {
  NO_ERROR,
  XbusArbiter,
  XbusDemoScoreboard,
  XbusEnv,
  XbusInterface,
  XbusMasterSequence,
  XbusMasterSequencer,
  XbusSlaveSequencer,
  XbusTransfer,
  type XbusArbitration,
  type XbusSlaveSequence,
} from "@ovm-ts/ovc-xbus";
import { SlaveMemorySeq } from "@ovm-ts/ovc-xbus/sequences";
import type { Constraint, Vars } from "@ovm-ts/random";
import { AnalysisImp, type AnalysisPort } from "@ovm-ts/tlm";
import type { Row } from "./tables.ts";

export interface Scenario {
  seed?: number;
  /** For the env. By default it has one master and one slave. */
  config?: Partial<XbusEnv>;
  policy?: XbusArbitration;
  /** With null, the scenario drives `start` and the grants itself. */
  arbiter?: typeof XbusArbiter | null;
  /** When the power-up reset ends. Default 51, so that the first cycle of the bus ends at 70. */
  resetUntil?: number;
  /** Default: a memory that never waits. */
  slave?: new () => XbusSlaveSequence;
  build?(test: BusTest): void;
  connect?(test: BusTest): void;
  /** The test ends one cycle after it does. */
  run?(test: BusTest): Task<unknown>;
}

export interface Outcome extends TestResult {
  readonly top: BusTest;
  readonly log: string;
  /** The IDs of the errors and fatals, each once. */
  readonly errors: string[];
}

export class BusTest extends Test {
  scenario!: Scenario;
  bus!: XbusInterface;
  env!: XbusEnv;
  scoreboard!: XbusDemoScoreboard;
  /** What the bus monitor published. */
  transfers: XbusTransfer[] = [];

  override build(): void {
    super.build();
    const { config, slave = memoryWith(0) } = this.scenario;
    for (const [field, value] of Object.entries({ numMasters: 1, numSlaves: 1, ...config })) {
      this.setConfig("env", field, value);
    }
    this.setConfig(XbusMasterSequencer, "*", "count", 0);
    this.setConfig(XbusSlaveSequencer, "*", "defaultSequence", slave);
    this.scenario.build?.(this);
    this.env = XbusEnv.create("env", this);
    this.scoreboard = XbusDemoScoreboard.create("scoreboard", this);
  }

  override connect(): void {
    const { env, scoreboard } = this;
    env.assignVi(this.bus);
    for (const { monitor } of env.slaves)
      monitor.itemCollectedPort.connect(scoreboard.itemCollectedExport);
    if (env.busMonitor) this.transfers = this.collect(env.busMonitor.itemCollectedPort);
    this.scenario.connect?.(this);
  }

  override *run(): Task {
    this.raiseObjection();
    if (this.scenario.run) yield* this.scenario.run(this);
    yield* delay(10);
    this.dropObjection();
  }

  /** A list that grows with whatever is written to `port`. */
  collect<T>(port: AnalysisPort<T>): T[] {
    const items: T[] = [];
    const write = (item: T): void => void items.push(item);
    port.connect(new AnalysisImp<T>(`imp${this.getConnectors().length}`, this, { write }));
    return items;
  }

  sequencer(master = 0): XbusMasterSequencer {
    return this.env.masters[master]!.sequencer!;
  }

  /** Sends the items as they are, without waiting for responses in between, and gives the responses. */
  *send(master: number, ...items: XbusTransfer[]): Task<XbusTransfer[]> {
    const responses: XbusTransfer[] = [];
    class Script extends XbusMasterSequence {
      override *body(): Task {
        this.setResponseQueueDepth(-1);
        for (const item of items) yield* this.send(item);
        while (responses.length < items.length) responses.push(yield* this.getResponse());
      }
    }
    yield* new Script().start(this.sequencer(master));
    return responses;
  }

  /** Raises reset just after `time`. */
  *resetAt(time: number, edges = 3): Task {
    yield* delay(time + 1 - this.simulation.now);
    this.bus.sigReset.set(1);
    yield* this.bus.sigReset.posedge;
    for (let i = 0; i < edges; i++) yield* this.bus.sigClock.posedge;
    this.bus.sigReset.set(0);
  }

  /** The first `count` cycles of the bus. */
  *trace(count: number): Task<Row[]> {
    const { bus } = this;
    const rows: Row[] = [];
    yield* delay(61);
    while (rows.length < count) {
      yield* bus.sigClock.posedge;
      rows.push({
        rst: binary(bus.sigReset),
        start: binary(bus.sigStart),
        req: binary(bus.sigRequest).slice(-2),
        gnt: binary(bus.sigGrant).slice(-2),
        addr: hex(bus.sigAddr),
        size: binary(bus.sigSize),
        rw: binary(bus.sigRead) + binary(bus.sigWrite),
        bip: binary(bus.sigBip),
        wait: binary(bus.sigWait),
        err: binary(bus.sigError),
        data: hex(bus.sigData),
      });
    }
    return rows;
  }
}

export function runBus(scenario: Scenario): Outcome {
  const { seed, policy, arbiter: Arbiter = XbusArbiter, resetUntil = 51 } = scenario;
  const lines: string[] = [];
  let bus: XbusInterface;
  const tops: BusTest[] = [];
  class ScenarioTest extends BusTest {
    override build(): void {
      tops.push(Object.assign(this, { scenario, bus }));
      super.build();
    }
  }
  const result = runTest(ScenarioTest, {
    seed,
    timeout: 50_000,
    output: (line) => lines.push(line),
    setup(sim) {
      bus = new XbusInterface(sim);
      sim.spawn(clock(bus.sigClock, 10, { start: 1 }));
      if (Arbiter !== null) sim.spawn(new Arbiter(bus, policy).run());
      sim.spawn(function* (): Task {
        yield* delay(resetUntil);
        bus.sigReset.set(0);
      });
    },
  });
  const log = lines.join("\n");
  const reports = log.matchAll(/^OVM_(?:ERROR|FATAL) .*?@ [\d.]+: \S+ \[(\w+)\]/gm);
  return { ...result, top: tops[0]!, log, errors: [...new Set([...reports].map(([, id]) => id!))] };
}

/** Like {@link runBus}, for a scenario that must pass. */
export function runClean(scenario: Scenario): Outcome {
  const outcome = runBus(scenario);
  if (!outcome.passed) throw new Error(outcome.log);
  return outcome;
}

/** Plays every part of the bus from a table, as a design would, with passive agents watching. */
export function replay(rows: readonly Row[], scenario: Scenario = {}): Outcome {
  return runBus({
    ...scenario,
    arbiter: null,
    config: { numMasters: 2, ...scenario.config },
    build(test) {
      test.setConfig("*", "isActive", "PASSIVE");
      scenario.build?.(test);
    },
    *run({ bus }) {
      bus.sigStart.set(0);
      bus.sigGrant.set(0);
      yield* delay(60);
      for (const row of rows) {
        driveRow(bus, row);
        yield* bus.sigClock.negedge;
        bus.sigGrant.set(row.gnt);
        yield* bus.sigClock.posedge;
      }
      bus.sigReset.set(1);
    },
  });
}

function driveRow(bus: XbusInterface, row: Row): void {
  const fromHex = (digits: string): string =>
    digits
      .replaceAll("-", "x")
      .replace(/./g, (digit) =>
        /[xz]/.test(digit) ? digit.repeat(4) : parseInt(digit, 16).toString(2).padStart(4, "0"),
      );
  bus.sigReset.set(row.rst);
  bus.sigStart.set(row.start);
  bus.sigRequest.set(row.req);
  bus.sigAddr.set(fromHex(row.addr));
  bus.sigSize.set(row.size);
  bus.sigRead.set(row.rw[0]!);
  bus.sigWrite.set(row.rw[1]!);
  bus.sigBip.set(row.bip);
  bus.sigWait.set(row.wait);
  bus.sigError.set(row.err);
  bus.sigData.set(fromHex(row.data));
}

function binary(signal: ReadonlySignal): string {
  return signal.logic.toString();
}

function hex(signal: ReadonlySignal): string {
  const digits = signal.width / 4;
  if (signal.isKnown) return signal.value.toString(16).padStart(digits, "0");
  return (signal.is("z") ? "z" : "x").repeat(digits);
}

export function read(addr: number, size = 1, transmitDelay = 0): XbusTransfer {
  return Object.assign(new XbusTransfer(), { readWrite: "READ", addr, size, transmitDelay });
}

export function write(addr: number, data: number[], transmitDelay = 0): XbusTransfer {
  const size = data.length;
  return Object.assign(new XbusTransfer(), { readWrite: "WRITE", addr, size, data, transmitDelay });
}

/** A memory with so many wait states for each byte, which fails byte `errorPos` of what `fails` picks. */
export function memoryWith(
  waits: number,
  errorPos = NO_ERROR,
  fails: "READ" | "WRITE" = "WRITE",
): new () => SlaveMemorySeq {
  return class extends SlaveMemorySeq {
    protected override timing(t: Vars<XbusTransfer>): Constraint {
      const error = t.readWrite.eq(fails).select(errorPos, NO_ERROR);
      return [t.waitState.every((each) => each.eq(waits)), t.errorPos.eq(error)];
    }
  };
}

/** Gives slave n the nth of equal parts of the address space. */
export function mapEvenly({ env }: BusTest): void {
  const share = 0x10000 / env.numSlaves;
  env.slaves.forEach(({ name }, i) => env.setSlaveAddressMap(name, share * i, share * (i + 1) - 1));
}

export function describeAll(transfers: readonly XbusTransfer[]): string[] {
  return transfers.map((transfer) => transfer.describe());
}
