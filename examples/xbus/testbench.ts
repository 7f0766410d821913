import { define, Env } from "@ovm-ts/core";
import type { Ports } from "@ovm-ts/hdl";
import { XbusDemoScoreboard, XbusEnv, XbusSlaveAgent, type XbusInterface } from "@ovm-ts/ovc-xbus";
import { bool } from "@ovm-ts/random";
import type { ports } from "./ports.ts";

/** One master and one slave, with a scoreboard that hears what the slaves see. */
export class XbusDemoTb extends Env {
  /** The bench sets these two. */
  bus!: XbusInterface;
  dut!: Ports<typeof ports>;

  /** Whether the design's arbiter takes the masters in turn, and not by priority. */
  roundRobin = false;
  /** Whether the last of four slaves is the design's memory, and not an agent's driver. */
  designMemory = false;

  xbus0!: XbusEnv;
  scoreboard0!: XbusDemoScoreboard;

  static {
    define(this, { name: "xbus_demo_tb", fields: { roundRobin: bool(), designMemory: bool() } });
  }

  override build(): void {
    super.build();
    this.setConfig(XbusEnv, "xbus0", "numMasters", 1);
    this.setConfig(XbusEnv, "xbus0", "numSlaves", 1);
    if (this.designMemory) this.setConfig(XbusSlaveAgent, "xbus0.slaves[3]", "isActive", "PASSIVE");
    this.xbus0 = XbusEnv.create("xbus0", this);
    this.scoreboard0 = XbusDemoScoreboard.create("scoreboard0", this);
  }

  override connect(): void {
    const { xbus0, dut } = this;
    xbus0.assignVi(this.bus);

    // The slaves share out the addresses equally.
    const boundary = (i: number): number => Math.floor((0x10000 * i) / xbus0.numSlaves);
    xbus0.slaves.forEach((slave, i) => {
      xbus0.setSlaveAddressMap(slave.name, boundary(i), boundary(i + 1) - 1);
      slave.monitor.itemCollectedPort.connect(this.scoreboard0.itemCollectedExport);
    });

    dut.pipelined.set(xbus0.pipelined);
    dut.round_robin.set(this.roundRobin);
    dut.memory_enable.set(this.designMemory);
  }
}

/** Two masters and four slaves. */
export class XbusDemoTb2m4s extends XbusDemoTb {
  static {
    define(this, { name: "xbus_demo_tb_2m_4s" });
  }

  override build(): void {
    super.build();
    this.setConfig(XbusEnv, "xbus0", "numMasters", 2);
    this.setConfig(XbusEnv, "xbus0", "numSlaves", 4);
  }
}
