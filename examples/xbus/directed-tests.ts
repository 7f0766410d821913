import { define, ovmTop, TablePrinter, Test } from "@ovm-ts/core";
import { delay, type Task } from "@ovm-ts/kernel";
import { XbusMasterSequencer, XbusSlaveSequencer } from "@ovm-ts/ovc-xbus";
import {
  LoopReadModifyWriteSeq,
  R8W8R4W4Seq,
  ReadModifyWriteSeq,
  SlaveMemorySeq,
} from "@ovm-ts/ovc-xbus/sequences";
import { XbusDemoTb, XbusDemoTb2m4s } from "./testbench.ts";

/** Shows the testbench and every transfer. A subclass chooses what the masters do. */
export class XbusDemoBaseTest extends Test {
  tb!: XbusDemoTb;

  static {
    define(this, { name: "xbus_demo_base_test" });
  }

  override build(): void {
    super.build();
    this.setConfig("*", "recordingDetail", "FULL");
    // The records are for the timeline that --waves writes, and would flood the log.
    ovmTop().setReportIdAction("RECORD", "NO_ACTION");
    this.setConfig(XbusSlaveSequencer, "*", "defaultSequence", SlaveMemorySeq);
    this.tb = XbusDemoTb.create("xbus_demo_tb0", this);
  }

  override endOfElaboration(): void {
    this.tb.xbus0.busMonitor?.setReportVerbosityLevel("FULL");
    const printer = new TablePrinter({
      depth: 3,
      reference: false,
      nameWidth: 29,
      typeWidth: 24,
      valueWidth: 8,
    });
    this.reportInfo("TOPOLOGY", () => `The testbench:\n${this.sprint(printer)}`, "LOW");
  }

  /** The masters' sequences object too, so the test lasts longer if they do. */
  override *run(): Task {
    this.raiseObjection();
    yield* delay(2000);
    this.dropObjection();
  }
}

export class TestReadModifyWrite extends XbusDemoBaseTest {
  static {
    define(this, { name: "test_read_modify_write" });
  }

  override build(): void {
    super.build();
    this.setConfig(XbusMasterSequencer, "*", "defaultSequence", ReadModifyWriteSeq);
  }
}

export class TestR8W8R4W4 extends XbusDemoBaseTest {
  static {
    define(this, { name: "test_r8_w8_r4_w4" });
  }

  override build(): void {
    super.build();
    this.setConfig(XbusMasterSequencer, "*", "defaultSequence", R8W8R4W4Seq);
  }
}

export class Test2m4s extends XbusDemoBaseTest {
  static {
    define(this, { name: "test_2m_4s" });
  }

  override build(): void {
    this.setTypeOverride(XbusDemoTb, XbusDemoTb2m4s);
    super.build();
    this.setConfig(XbusMasterSequencer, "*", "defaultSequence", LoopReadModifyWriteSeq);
    this.setConfig("*.masters[0].sequencer", "loop_read_modify_write_seq.itr", 4);
    this.setConfig("*.masters[1].sequencer", "loop_read_modify_write_seq.itr", 3);
  }
}

export const directedTests = [TestReadModifyWrite, TestR8W8R4W4, Test2m4s];
