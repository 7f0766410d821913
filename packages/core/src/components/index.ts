export { ConfigError, type ConfigField } from "../config/access.ts";
export { setConfig, setConfigInt, setConfigObject, setConfigString } from "../config/global.ts";
export { getFactory, type Factory } from "../factory/factory.ts";
export { PhaseMethodError } from "../phases/call.ts";
export {
  getCurrentPhase,
  getPhase,
  globalStopRequest,
  insertPhase,
  setGlobalStopTimeout,
  setGlobalTimeout,
  testDone,
} from "../phases/global.ts";
export { Objection, type Objector } from "../phases/objection.ts";
export type { Phase, PhaseSpec } from "../phases/phase.ts";
export type { PhaseName } from "../phases/schedule.ts";
export type { TestDoneObjection } from "../phases/test-done.ts";
export type { TestChoice } from "../run/create-test.ts";
export { plusargs, type Plusargs } from "../run/plusargs.ts";
export {
  designFinished,
  runTest,
  runTestAsync,
  type RunTestAsyncOptions,
  type RunTestOptions,
  type TestResult,
} from "../run/run-test.ts";
export { Component, ovmTop, type ComponentClass } from "./component.ts";
export { Agent, Env, Monitor, Scoreboard, Test } from "./roles.ts";
export { enablePrintTopology, findAllComponents, findComponent, printTopology } from "./root.ts";
export { seedStream } from "./streams.ts";
