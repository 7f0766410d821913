import { OvmError, SignalError } from "./errors.ts";
import type { Scheduler } from "./scheduler.ts";
import { SignalNode } from "./signal-node.ts";
import type { Net, ReadonlySignal, Signal } from "./signal.ts";

// Values cross to an engine as two words, encoded as in `Logic`: signed 32-bit numbers for a
// signal of up to 32 bits, and bigints for a wider one.
type Word = number | bigint;

/** Another simulator, which runs a design in step with the kernel. See `Simulation.attach`. */
export interface Engine {
  /**
   * Takes the present time and inputs, and writes the outputs. It is called after the processes
   * that an input's change woke have run, and before their writes are committed.
   */
  evaluate(): void;
  /** Writes the outputs of an evaluation that {@link EngineLink.tryToLag} let it put off. */
  catchUp?(): void;
  /**
   * The first tick after the present at which it has work of its own, or Infinity. `limit` is the
   * next time at which anything else happens. Setting {@link EngineLink.nextEvent} is cheaper.
   */
  nextEvent?(limit: number): number;
  close(): void;
}

/** What an attached engine uses to reach the kernel. */
export class EngineLink {
  /** The next tick at which the engine has work of its own. The engine keeps it up to date. */
  nextEvent = Infinity;
  /** @internal Whether anything but a process that is already running could see an output change. */
  isWatched = false;
  /** @internal */
  firstChanged: EngineInput | undefined = undefined;

  readonly #scheduler: Scheduler;
  readonly #engine: Engine;
  readonly #commitMarker: SignalNode;
  #isDue = false;
  #foundEvent = Infinity;
  #runAhead: ((limit: number) => number) | undefined;

  /** @internal */
  constructor(scheduler: Scheduler, engine: Engine) {
    this.#scheduler = scheduler;
    this.#engine = engine;
    this.#commitMarker = new SignalNode(scheduler, "a write inside a design", { init: 0 });
    this.#commitMarker.onChange(() => this.requestEvaluation());
  }

  /** Changes of `signal` will ask for an evaluation, and come from {@link takeChanged}. */
  input(signal: ReadonlySignal<Word>, id: number, isClock: boolean): EngineInput {
    return new EngineInput(this, this.#nodeOf(signal), id, isClock);
  }

  /** The engine becomes the only writer of a plain signal, or one more driver of a net. */
  output(signal: Signal<Word>, owner: string): EngineOutput {
    this.#becomeWriter();
    return new EngineOutput(this, this.#nodeOf(signal), owner);
  }

  /** Like an input and an output at once: a change of any other driver comes with `id`. */
  net(net: Net<Word>, id: number, owner: string): EngineNet {
    this.#becomeWriter();
    return new EngineNet(this, this.#nodeOf(net), id, owner);
  }

  /** An input that has changed since it was last taken. */
  takeChanged(): EngineInput | undefined {
    const input = this.firstChanged;
    if (input === undefined) return undefined;
    this.firstChanged = input.nextChanged;
    input.isChanged = false;
    return input;
  }

  /** Asks for one call of `evaluate` in this time step, however often it is asked. */
  requestEvaluation(): void {
    this.#isDue = this.#scheduler.hasEngineWork = true;
  }

  /** Asks for a call of `evaluate` once the signal writes made so far are committed. */
  requestEvaluationAfterCommit(): void {
    this.#commitMarker.drive(this.#commitMarker.aval === 0 ? 1 : 0, 0);
  }

  get isAwaitingCommit(): boolean {
    return this.#commitMarker.aval !== this.#commitMarker.nextAval;
  }

  /** True when an output's change can wake nobody, so that it needs no commit of its own. */
  get isUnobserved(): boolean {
    return !this.isWatched && this.#scheduler.polls.size === 0;
  }

  /**
   * Asks, during `evaluate`, to leave the outputs for later. That saves a call of the simulator
   * when the writes about to be committed bring new inputs. If they do not, or if any code could
   * look at an output first, `catchUp` is called.
   */
  tryToLag(): boolean {
    const scheduler = this.#scheduler;
    if (scheduler.writes.isEmpty || !scheduler.nextCommit.isEmpty) return false;
    if (!this.isUnobserved || scheduler.laggingEngine !== undefined) return false;
    scheduler.laggingEngine = this;
    return true;
  }

  /**
   * For an engine that cannot foresee its events. Before each time step, `runAhead` runs it to
   * its next event and gives that tick, or gives `limit` and stops short of that.
   */
  lead(runAhead: (limit: number) => number): void {
    if (this.#scheduler.leadingEngine !== undefined) {
      throw new OvmError(
        "A simulation can hold only one design with delays of its own on Icarus or GHDL, as " +
          "neither can tell when its next event is. Put both designs under one top module.",
      );
    }
    this.#scheduler.leadingEngine = this;
    this.#runAhead = runAhead;
  }

  /** @internal */
  findNextEvent(next: number, limit: number): number {
    if (this.#engine.nextEvent === undefined) return next;
    this.#foundEvent = this.#engine.nextEvent(Math.min(next, limit));
    return Math.min(next, this.#foundEvent);
  }

  /** @internal */
  beginStep(ticks: number): void {
    if (this.nextEvent === ticks || this.#foundEvent === ticks) this.requestEvaluation();
  }

  /** @internal */
  runAhead(next: number, limit: number): number {
    return (this.#foundEvent = Math.min(next, this.#runAhead!(Math.min(next, limit))));
  }

  /** @internal */
  evaluateIfDue(): void {
    if (!this.#isDue || this.#scheduler.hasEnded) return;
    this.#isDue = false;
    this.#engine.evaluate();
  }

  /** @internal */
  afterCommit(): void {
    if (this.#isDue && this.#scheduler.ready.isEmpty) this.#scheduler.laggingEngine = undefined;
    else this.catchUp();
  }

  /** @internal */
  catchUp(): void {
    this.#scheduler.laggingEngine = undefined;
    this.#engine.catchUp?.();
  }

  // One design's output can wake a process, which must not find another's already committed.
  #becomeWriter(): void {
    const writers = this.#scheduler.writingEngines.add(this);
    if (writers.size > 1) for (const writer of writers) writer.isWatched = true;
  }

  #nodeOf(signal: ReadonlySignal<Word>): SignalNode {
    if (signal instanceof SignalNode && signal.scheduler === this.#scheduler) return signal;
    throw new SignalError(`${signal.name} is not a signal of the simulation that runs the design.`);
  }
}

/** A signal that an engine reads. It starts out as changed. */
export class EngineInput {
  readonly id: number;
  /** @internal */
  isChanged = false;
  /** @internal */
  nextChanged: EngineInput | undefined = undefined;
  readonly #link: EngineLink;
  readonly #node: SignalNode;
  readonly #nextTap: EngineInput | undefined;

  /** @internal */
  constructor(link: EngineLink, node: SignalNode, id: number, isClock: boolean) {
    this.id = id;
    this.#link = link;
    this.#node = node;
    this.#nextTap = node.tap;
    node.tap = this;
    node.markWatched(isClock);
    this.#markChanged();
  }

  get aval(): Word {
    return this.#node.aval;
  }

  get bval(): Word {
    return this.#node.bval;
  }

  /** @internal */
  hear(): void {
    this.#markChanged();
    this.#nextTap?.hear();
  }

  #markChanged(): void {
    const link = this.#link;
    link.requestEvaluation();
    if (this.isChanged) return;
    this.isChanged = true;
    this.nextChanged = link.firstChanged;
    link.firstChanged = this;
  }
}

/** A signal that an engine writes. The words must have no bits beyond the signal's width. */
export class EngineOutput {
  readonly #node: SignalNode;
  readonly #isRouted: boolean;

  /** @internal */
  constructor(link: EngineLink, signal: SignalNode, owner: string) {
    const node = (this.#node = signal.resolver === undefined ? signal : signal.driver(owner));
    this.#isRouted = node.route !== undefined;
    link.isWatched ||= node.isWatched || this.#isRouted;
    if (this.#isRouted) return;
    node.onWatched = () => (link.isWatched = true);
    node.route = () => {
      throw new SignalError(`${node.name} cannot be written: it is an output of ${owner}.`);
    };
  }

  write(aval: Word, bval: Word): void {
    if (this.#isRouted) this.#node.drive(aval, bval);
    else writeEdgesFirst(this.#node, aval, bval);
  }

  /** Writes and commits at once. Only for while {@link EngineLink.isUnobserved} holds. */
  commit(aval: Word, bval: Word): void {
    const node = this.#node;
    node.nextAval = aval;
    node.nextBval = bval;
    node.commit(node.scheduler.ticks);
  }
}

/**
 * A net that an engine both reads and drives. The engine puts what the other drivers give on a
 * wire of its own and reports what that wire carries, and the design's share is worked out here.
 *
 * Bitwise operators mean the same for numbers and bigints, so the code is written for numbers.
 */
export class EngineNet {
  /** What the other drivers gave at the last {@link sample}. */
  aval: Word;
  bval: Word;
  /** What a bit reads as while nothing drives it. */
  readonly pull: 0 | 1 | undefined;

  readonly #others: SignalNode[] = [];
  readonly #drive: (aval: Word, bval: Word) => void;
  readonly #ones: number;
  #wireAval: Word;
  #wireBval: Word;
  /** Bits that the design pulls up and down (both for X), as last seen with no other driver. */
  #high: number;
  #low: number;
  /** The same for bits on which it is fighting another driver. */
  #fightsHigh: number;
  #fightsLow: number;

  /** @internal */
  constructor(link: EngineLink, net: SignalNode, id: number, owner: string) {
    if (net.resolver === undefined) {
      throw new SignalError(`${net.name} is not a net, so ${owner} cannot share it.`);
    }
    this.#ones = net.ones as number;
    this.aval = this.#wireAval = this.#high = this.#low = this.#ones ^ this.#ones;
    this.#fightsHigh = this.#fightsLow = this.#high;
    this.bval = this.#wireBval = this.#ones;
    this.pull = net.init === "z" ? undefined : String(net.init).startsWith("1") ? 1 : 0;
    link.isWatched = true;

    // Taken before other engines wrap the route: designs give way to the testbench, not each other.
    const own = net.resolver.addDriver(owner);
    this.#drive = own.route!;
    const follow = (driver: SignalNode): void => {
      const route = driver.route!;
      driver.route = (aval, bval) => {
        route(aval, bval);
        this.#update();
      };
      this.#others.push(driver);
      new EngineInput(link, driver, id, false);
    };
    const { onDriver } = net;
    for (const driver of [net.resolver.ownDriver, ...(net.drivers ??= [])]) follow(driver);
    net.drivers.push(own);
    onDriver?.(own);
    net.onDriver = (driver) => {
      onDriver?.(driver);
      follow(driver);
    };
  }

  /** Brings `aval` and `bval` up to date. */
  sample(): void {
    let high = this.#ones ^ this.#ones;
    let low = high;
    for (const { aval, bval } of this.#others) {
      high |= aval as number;
      low |= ~((aval as number) ^ (bval as number));
    }
    this.aval = high;
    this.bval = this.#ones & ~(high ^ low);
  }

  /** Takes a new value of the engine's wire. */
  write(aval: Word, bval: Word): void {
    this.#wireAval = aval;
    this.#wireBval = bval;
    this.settle();
  }

  /** Drives the design's share of the wire, given the last {@link sample}. */
  settle(): void {
    const aval = this.#wireAval;
    const bval = this.#wireBval;
    const given = this.aval as number;
    const givenUnknown = this.bval as number;
    const free = givenUnknown & ~given;
    let high = aval as number;
    let low = ~(high ^ (bval as number));
    if (this.pull === 1) high &= low;
    else if (this.pull === 0) low &= high;
    this.#high = (this.#high & ~free) | (high & free);
    this.#low = (this.#low & ~free) | (low & free);

    const fights = (bval as number) & ~givenUnknown;
    this.#fightsHigh = fights & ~given;
    this.#fightsLow = fights & given;
    this.#update();
  }

  // What the design gave may be no more than a pull-up of its own, so it yields to a driver at
  // once. If it was a real drive, the next evaluation shows the fight.
  #update(): void {
    let free = this.#ones;
    for (const driver of this.#others) {
      free &= (driver.nextBval as number) & ~(driver.nextAval as number);
    }
    const high = (this.#high & free) | this.#fightsHigh;
    const low = (this.#low & free) | this.#fightsLow;
    this.#drive(high, this.#ones & ~(high ^ low));
  }
}

/**
 * What a model writes so that `signal` behaves as an output of RTL does. A net gets a new driver.
 * A plain signal whose edges are waited for is committed ahead of other writes, so that the
 * processes it wakes see the values from before.
 */
export function asDesignOutput<V extends Word>(signal: Signal<V>, owner: string): Signal<V> {
  const node = signal as Signal<Word> as SignalNode;
  if (node.resolver !== undefined) return (signal as Net<V>).driver(owner);
  node.route ??= (aval, bval) => writeEdgesFirst(node, aval, bval);
  return signal;
}

function writeEdgesFirst(node: SignalNode, aval: Word, bval: Word): void {
  node.write(aval, bval, node.isClock ? node.scheduler.clockWrites : node.scheduler.writes);
}
