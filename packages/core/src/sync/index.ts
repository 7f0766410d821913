export { Barrier } from "./barrier.ts";
export { Callback, Callbacks } from "./callbacks.ts";
export { OvmEvent, type EventCallback } from "./event.ts";
export { BarrierPool, EventPool, Pool } from "./pool.ts";
