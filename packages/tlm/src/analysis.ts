import { defineInterface } from "./connector-types.ts";
import type { Export, Imp, ImpArguments, Port, PortArguments } from "./connector-types.ts";
import type { Analysis } from "./interfaces.ts";

/** `write` gives the same object to every imp at once, in the order of their full names. */
export type AnalysisPort<T> = Port<Analysis<T>>;
export type AnalysisExport<T> = Export<Analysis<T>>;
export type AnalysisImp<T> = Imp<Analysis<T>>;

const analysis = defineInterface<{
  Port: new <T>(...args: PortArguments) => AnalysisPort<T>;
  Export: new <T>(...args: PortArguments) => AnalysisExport<T>;
  Imp: new <T>(...args: ImpArguments<Analysis<T>>) => AnalysisImp<T>;
}>({
  name: "analysis",
  blocking: [],
  nonblocking: ["write"],
  broadcasts: true,
  sizes: { port: [0, Infinity], export: [1, Infinity] },
});

export const AnalysisPort = analysis.Port;
export const AnalysisExport = analysis.Export;
export const AnalysisImp = analysis.Imp;
