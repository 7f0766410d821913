import { Delay } from "./delay.ts";
import { SignalError, TimeError } from "./errors.ts";
import { SignalNode } from "./signal-node.ts";
import type { Signal } from "./signal.ts";
import { tracked, type Task } from "./task.ts";
import type { TimeUnit } from "./time.ts";

export interface ClockOptions {
  /** The level of the first part of each period. Default 0. */
  start?: 0 | 1;
  /** How long the clock is high in each period. Default: half of it. */
  highTime?: number;
  /** The unit of the period and of `highTime`. Default: the simulation's. */
  unit?: TimeUnit;
}

/**
 * Toggles `signal` for ever. Its edges come before every other write of their time step, so a
 * value written at the time of an edge is captured at the next one.
 */
export function clock(
  signal: Signal<number | bigint>,
  period: number,
  options: ClockOptions = {},
): Task<never> {
  if (!(signal instanceof SignalNode) || signal.width !== 1) {
    throw new SignalError(`A clock needs a one-bit signal, but it was given ${String(signal)}.`);
  }
  const { start = 0, highTime = period / 2, unit } = options;
  const { timescale } = signal.scheduler;
  const high = timescale.toTicks(highTime, unit);
  const low = timescale.toTicks(period, unit) - high;
  if (high <= 0 || low <= 0) {
    throw new TimeError(
      `The clock ${signal.name} must spend some time both high and low, ` +
        `but its period is ${period} and its high time ${highTime}.`,
    );
  }
  const delays = [low, high].map((ticks) => new Delay(timescale.fromTicks(ticks), undefined));
  return tracked(`clock(${signal.name})`, toggle(signal, start, delays));
}

function* toggle(signal: SignalNode, level: number, delays: readonly Delay[]): Task<never> {
  for (; ; level ^= 1) {
    if (signal.route === undefined) signal.write(level, 0, signal.scheduler.clockWrites);
    else signal.route(level, 0);
    yield* delays[level]!;
  }
}
