import { AnalysisImp } from "@ovm-ts/tlm";
import { Component } from "../components/component.ts";

/** A component that listens to one analysis port, as a coverage collector does. */
export abstract class Subscriber<T> extends Component {
  readonly analysisExport: AnalysisImp<T> = new AnalysisImp<T>("analysis_export", this);

  /** It cannot wait, and it shares `item` with every other subscriber. */
  abstract write(item: T): void;
}
