import { defineBench } from "@ovm-ts/cli";
import { setConfig, Test } from "@ovm-ts/core";
import { clock, delay, type Task } from "@ovm-ts/kernel";
import { XbusArbiter, XbusEnv, XbusInterface } from "@ovm-ts/ovc-xbus";
import { describeWith } from "@ovm-ts/test-support";
import { expect, it } from "vitest";
import "@ovm-ts/ovc-xbus/sequences";
import { run } from "./run.ts";

class MixedTest extends Test {
  env!: XbusEnv;

  override build(): void {
    super.build();
    this.setConfig(XbusEnv, "env", "numMasters", 2);
    this.setConfig(XbusEnv, "env", "numSlaves", 1);
    this.setConfig("env.masters[0]", "isActive", "PASSIVE");
    this.setConfig("env.masters[1].sequencer", "defaultSequence", "read_modify_write_seq");
    this.setConfig("env.slaves[0].sequencer", "defaultSequence", "slave_memory_seq");
    this.env = XbusEnv.create("env", this);
  }

  override connect(): void {
    this.env.assignVi(this.requireConfig("bus", XbusInterface));
  }
}

const bench = defineBench({
  tests: [MixedTest],
  rtl: { top: "one_shot_master", sources: [new URL("one_shot_master.v", import.meta.url)] },
  timeout: 10_000,
  setup({ sim, startDesign }) {
    const bus = new XbusInterface(sim);
    startDesign({
      bind: {
        clock: bus.sigClock,
        reset: bus.sigReset,
        request: bus.sigRequest.bit(0),
        grant: bus.sigGrant.bit(0),
        addr: bus.sigAddr,
        size: bus.sigSize,
        read: bus.sigRead,
        write: bus.sigWrite,
        bip: bus.sigBip,
        data: bus.sigData,
        wait_state: bus.sigWait,
      },
    });
    setConfig("*", "bus", bus);
    sim.spawn(new XbusArbiter(bus).run());
    sim.spawn(clock(bus.sigClock, 10, { start: 1 }));
    sim.spawn(function* (): Task {
      yield* delay(51);
      bus.sigReset.set(0);
    });
  },
});

describeWith("iverilog", "a master in the design", () => {
  it("shares the bus with our arbiter, master and slave (XB-31)", async () => {
    const { failures, transfers } = await run({ simulator: "icarus", verbosity: "FULL" }, bench);
    expect(failures).toEqual([]);
    expect(transfers.map((transfer) => transfer.split(" to ")[0])).toEqual([
      "WRITE 0012 [5a] OK, masters[0]",
      "READ 0012 [5a] OK, masters[1]",
      "WRITE 0012 [5b] OK, masters[1]",
      "READ 0012 [5b] OK, masters[1]",
    ]);
  });
});
