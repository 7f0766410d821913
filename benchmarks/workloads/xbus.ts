import { runTest, Test } from "@ovm-ts/core";
import { clock, delay, type Task } from "@ovm-ts/kernel";
import {
  XbusArbiter,
  XbusDemoScoreboard,
  XbusEnv,
  XbusInterface,
  XbusMasterSequence,
  XbusMasterSequencer,
  XbusSlaveSequencer,
} from "@ovm-ts/ovc-xbus";
import { SlaveMemorySeq } from "@ovm-ts/ovc-xbus/sequences";
import { perSecond, type Workload } from "../workload.ts";

const TRANSFERS = 32_000;

class Traffic extends XbusMasterSequence {
  override *body(): Task {
    for (let i = 0; i < this.sequencer.count; i++) yield* this.transfer({});
  }
}

/** Random transfers to one memory with two waits a byte. Every check and covergroup is on. */
function transfersPerSecond(numMasters: number, scale: number): number {
  const each = Math.ceil((TRANSFERS * scale) / numMasters);
  let bus: XbusInterface;

  class Load extends Test {
    env!: XbusEnv;
    scoreboard!: XbusDemoScoreboard;

    override build(): void {
      super.build();
      this.setConfig(XbusEnv, "env", "numMasters", numMasters);
      this.setConfig(XbusEnv, "env", "numSlaves", 1);
      this.setConfig(XbusMasterSequencer, "*", "defaultSequence", Traffic);
      this.setConfig(XbusMasterSequencer, "*", "count", each);
      this.setConfig(XbusSlaveSequencer, "*", "defaultSequence", SlaveMemorySeq);
      this.env = XbusEnv.create("env", this);
      this.scoreboard = XbusDemoScoreboard.create("scoreboard", this);
    }

    override connect(): void {
      this.env.assignVi(bus);
      this.env.slaves[0]!.monitor.itemCollectedPort.connect(this.scoreboard.itemCollectedExport);
    }

    override check(): void {
      const seen = this.env.busMonitor!.numTransactions;
      if (seen !== each * numMasters) this.reportError("COUNT", `It saw ${seen} transfers.`);
    }
  }

  return perSecond(each * numMasters, () => {
    const { passed, failures } = runTest(Load, {
      output() {},
      setup(sim) {
        bus = new XbusInterface(sim);
        sim.spawn(clock(bus.sigClock, 10, { start: 1 }));
        sim.spawn(new XbusArbiter(bus, "ROUND_ROBIN").run());
        sim.spawn(function* (): Task {
          yield* delay(51);
          bus.sigReset.set(0);
        });
      },
    });
    if (!passed) throw new Error(`The XBus workload failed: ${failures[0]?.text}`);
  });
}

export const workloads: Workload[] = [2, 16].map((masters) => ({
  name: `xbus-${masters}`,
  unit: "transfers per second",
  ours: (scale) => transfersPerSecond(masters, scale),
}));
