export type { ArbitrationMode } from "./arbitration/lottery.ts";
export { ExhaustiveSequence, RandomSequence, SimpleSequence } from "./built-in-sequences.ts";
export { Driver } from "./driver.ts";
export type { ItemSequencer, TypedSequencerClass } from "./item-sequencer.ts";
export type { SequenceClass } from "./library.ts";
export { SeqItemPullExport, SeqItemPullImp, SeqItemPullPort } from "./pull-port.ts";
export type { SeqItemPull } from "./pull-port.ts";
export { PushDriver, PushSequencer } from "./push.ts";
export { SequenceBase, type SequenceState, type StartOptions } from "./sequence-base.ts";
export { SequenceItem } from "./sequence-item.ts";
export {
  Sequence,
  type CreateOptions,
  type DoOptions,
  type SendOptions,
  type TypedSequenceClass,
} from "./sequence.ts";
export { SequencerBase, VirtualSequencer, type SequenceRequest } from "./sequencer-base.ts";
export { Sequencer } from "./sequencer.ts";
export type { Placed, SequenceFor, SequencerFor } from "./types.ts";
