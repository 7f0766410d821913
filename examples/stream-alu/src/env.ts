import { Env } from "@ovm-ts/core";
import { Sequencer } from "@ovm-ts/seq";
import { AluCoverage } from "./coverage.ts";
import { OperationDriver, ResultSink } from "./drivers.ts";
import { OperationMonitor, ResultMonitor } from "./monitors.ts";
import { AluScoreboard } from "./scoreboard.ts";
import type { Operation } from "./transactions.ts";

export class AluEnv extends Env {
  sequencer!: Sequencer<Operation>;
  driver!: OperationDriver;
  operationMonitor!: OperationMonitor;
  resultMonitor!: ResultMonitor;
  scoreboard!: AluScoreboard;
  coverage!: AluCoverage;

  override build(): void {
    super.build();
    this.sequencer = Sequencer.create<Operation>("sequencer", this);
    this.driver = OperationDriver.create("driver", this);
    ResultSink.create("sink", this);
    this.operationMonitor = OperationMonitor.create("operation_monitor", this);
    this.resultMonitor = ResultMonitor.create("result_monitor", this);
    this.scoreboard = AluScoreboard.create("scoreboard", this);
    this.coverage = AluCoverage.create("coverage", this);
  }

  override connect(): void {
    this.driver.seqItemPort.connect(this.sequencer.seqItemExport);
    this.operationMonitor.observed.connect(this.scoreboard.operations);
    this.operationMonitor.observed.connect(this.coverage.analysisExport);
    this.resultMonitor.observed.connect(this.scoreboard.results);
  }
}
