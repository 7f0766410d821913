export { Alarm } from "./alarm.ts";
export { clock, type ClockOptions } from "./clock.ts";
export {
  currentProcess,
  currentRandom,
  currentSimulation,
  tryCurrentProcess,
  tryCurrentSimulation,
} from "./context.ts";
export { delay, othersIdle, settled } from "./delay.ts";
export type { EngineNet } from "./engine-net.ts";
export { asDesignOutput, type EngineInput, type EngineOutput } from "./engine-ports.ts";
export type { Engine, EngineLink } from "./engine.ts";
export {
  BareYieldError,
  DeadlockError,
  DroppedWaitError,
  isUnwinding,
  OvmError,
  ProcessError,
  SignalError,
  TimeError,
  UnknownValueError,
  UnsettledStepError,
} from "./errors.ts";
export { SimEvent } from "./event.ts";
export { all, fork, joinAny, joinChildren, killChildren, race } from "./fork.ts";
export { Logic, type LogicInput } from "./logic.ts";
export { Mailbox } from "./mailbox.ts";
export { canonicalName, didYouMean, nearNames } from "./near-names.ts";
export { onRise } from "./on-rise.ts";
export { killAll, type Process, type ProcessOptions, type ProcessStatus } from "./process.ts";
export { Queue } from "./queue.ts";
export { RandomStream, type RandomState } from "./random-stream.ts";
export { Range, range } from "./range.ts";
export type { RunAsyncOptions, RunOptions, RunOutcome } from "./run.ts";
export { Semaphore } from "./semaphore.ts";
export type {
  Net,
  NetDriver,
  NetOptions,
  ReadonlySignal,
  Signal,
  SignalOptions,
  SignalValue,
  ValueOfWidth,
} from "./signal.ts";
export { SimulationLocal } from "./simulation-local.ts";
export { Simulation, type SimulationOptions } from "./simulation.ts";
export {
  captureStack,
  formatLocation,
  userLocation,
  userStack,
  type SourceLocation,
} from "./source-location.ts";
export { SteppedTask, type Steps } from "./steps.ts";
export {
  keep,
  tracked,
  type Description,
  type Suspension,
  type Task,
  type TaskResult,
  type TaskSource,
} from "./task.ts";
export type { Timescale, TimeUnit } from "./time.ts";
export { VcdRecorder, type VcdOptions } from "./vcd.ts";
export { waitFor } from "./wait-for.ts";
export { WaitQueue } from "./wait-queue.ts";
export type { WaitInfo } from "./wait-report.ts";
export { anyChange, waitUntil } from "./wait-until.ts";
