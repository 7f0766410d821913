import type { Component } from "@ovm-ts/core";
import { didYouMean, OvmError } from "@ovm-ts/kernel";
import type { ReadonlySignal, Signal, Simulation } from "@ovm-ts/kernel";

export type Wire = ReadonlySignal<number | bigint>;

/** A bus or a setting that this package cannot work with. */
export class AxiStreamError extends OvmError {}

export interface AxiStreamSignals {
  readonly clk: Wire;
  /** Active high. Give this, `resetn` or neither. */
  readonly reset?: Wire;
  /** Active low. */
  readonly resetn?: Wire;
  readonly tvalid: Wire;
  /** Without it, the receiver is always ready. */
  readonly tready?: Wire;
  readonly tdata: Wire;
  /** Without it, every byte counts. */
  readonly tkeep?: Wire;
  /** Without it, every beat is a frame. */
  readonly tlast?: Wire;
  readonly tid?: Wire;
  readonly tdest?: Wire;
  readonly tuser?: Wire;
}

export interface AxiStreamShape extends Pick<AxiStreamSignals, "clk" | "reset" | "resetn"> {
  readonly dataWidth: number;
  /** Default true, as for `hasKeep` and `hasLast`. */
  readonly hasReady?: boolean;
  readonly hasKeep?: boolean;
  readonly hasLast?: boolean;
  /** Default 0, which leaves the signal out, as for `destWidth` and `userWidth`. */
  readonly idWidth?: number;
  readonly destWidth?: number;
  readonly userWidth?: number;
}

/** What must stay as it is while a beat waits. */
export const PAYLOAD = ["tdata", "tkeep", "tlast", "tid", "tdest", "tuser"] as const;
export const MAX_WIDTHS = { tid: 32, tdest: 32, tuser: 256 } as const;

const SINGLE_BITS = ["clk", "reset", "resetn", "tvalid", "tready", "tlast"] as const;
const NAMES: readonly string[] = [...SINGLE_BITS, ...PAYLOAD];

/** The signals of one stream. Hand it to a source, sink or monitor as the setting `axiStream`. */
export class AxiStreamBus {
  readonly signals: AxiStreamSignals;
  /** The bytes in a beat. */
  readonly lanes: number;

  constructor(signals: AxiStreamSignals) {
    checkNames(signals);
    checkWidths(signals);
    this.signals = signals;
    this.lanes = signals.tdata.width / 8;
  }

  /** A bus of new kernel signals, named `name.tvalid` and so on, for use without RTL. */
  static create(sim: Simulation, name: string, shape: AxiStreamShape): AxiStreamBus {
    const { clk, reset, resetn, dataWidth, idWidth, destWidth, userWidth } = shape;
    const { hasReady = true, hasKeep = true, hasLast = true } = shape;
    const wire = (signal: string, width: number): Wire =>
      sim.signal(`${name}.${signal}`, { width, init: 0 });
    return new AxiStreamBus({
      clk,
      reset,
      resetn,
      tvalid: wire("tvalid", 1),
      tready: hasReady ? wire("tready", 1) : undefined,
      tdata: wire("tdata", dataWidth),
      tkeep: hasKeep ? wire("tkeep", Math.ceil(dataWidth / 8)) : undefined,
      tlast: hasLast ? wire("tlast", 1) : undefined,
      tid: idWidth ? wire("tid", idWidth) : undefined,
      tdest: destWidth ? wire("tdest", destWidth) : undefined,
      tuser: userWidth ? wire("tuser", userWidth) : undefined,
    });
  }

  /** True unless the reset is known to be inactive. */
  get isInReset(): boolean {
    const { reset, resetn } = this.signals;
    return reset ? !reset.is(0) : resetn !== undefined && !resetn.is(1);
  }

  get isReady(): boolean {
    return this.signals.tready?.is(1) ?? true;
  }
}

export function busOf(component: Component): AxiStreamBus {
  return component.requireConfig("axiStream", AxiStreamBus);
}

/** A bus does not know which end the design is on, so only a driver can ask this of a signal. */
export function drive(wire: Wire | undefined, value: number | bigint | boolean): void {
  (wire as Signal | undefined)?.set(value);
}

function checkNames(signals: AxiStreamSignals): void {
  // A misspelt optional signal would otherwise go unchecked.
  const unknown = Object.keys(signals).find((name) => !NAMES.includes(name));
  if (unknown !== undefined) {
    throw new AxiStreamError(
      `An AxiStreamBus has no signal "${unknown}".${didYouMean(unknown, NAMES)}`,
    );
  }
  for (const name of ["clk", "tvalid", "tdata"] as const) {
    if (signals[name] === undefined) throw new AxiStreamError(`An AxiStreamBus needs ${name}.`);
  }
  if (signals.reset && signals.resetn) {
    throw new AxiStreamError("An AxiStreamBus takes reset or resetn. Leave one of them out.");
  }
}

function checkWidths(signals: AxiStreamSignals): void {
  const check = (name: keyof AxiStreamSignals, fits: (width: number) => boolean, rule: string) => {
    const wire = signals[name];
    if (wire === undefined || fits(wire.width)) return;
    throw new AxiStreamError(`${wire.name} has ${wire.width} bits, but ${name} must have ${rule}.`);
  };
  const lanes = signals.tdata.width / 8;
  check("tdata", (width) => width % 8 === 0, "a multiple of 8");
  check("tkeep", (width) => width === lanes, `${lanes}, one for each byte of tdata`);
  for (const name of SINGLE_BITS) check(name, (width) => width === 1, "1");
  for (const name of ["tid", "tdest", "tuser"] as const) {
    check(name, (width) => width <= MAX_WIDTHS[name], `${MAX_WIDTHS[name]} or fewer`);
  }
}
