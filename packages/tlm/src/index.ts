export { AnalysisExport, AnalysisImp, AnalysisPort } from "./analysis.ts";
export { TlmReqRspChannel, TlmTransportChannel } from "./channel.ts";
export { defineInterface } from "./connector-types.ts";
export type { Export, Imp, ImpArguments, Port, PortArguments } from "./connector-types.ts";
export type { ImpOptions, InterfaceSpec, PortOptions } from "./connector.ts";
export * from "./families.ts";
export { TlmAnalysisFifo, TlmFifo } from "./fifo.ts";
export type {
  Analysis,
  BlockingGet,
  BlockingPeek,
  BlockingPut,
  BlockingTransport,
  NonblockingGet,
  NonblockingPeek,
  NonblockingPut,
  NonblockingTransport,
} from "./interfaces.ts";
export { ConnectionError, type ProblemSeverity, type TlmNode, type TlmOwner } from "./owner.ts";
