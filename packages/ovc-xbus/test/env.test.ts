import { runTest, setConfig, Test, type Component } from "@ovm-ts/core";
import { clock, delay, type Task } from "@ovm-ts/kernel";
import {
  SimpleResponseSeq,
  XbusArbiter,
  XbusBusMonitor,
  XbusEnv,
  XbusInterface,
  XbusSlaveMonitor,
} from "@ovm-ts/ovc-xbus";
import { describe, expect, it } from "vitest";
import { read, runBus, runClean, write, type Scenario } from "./bench.ts";

function partsOf({ children }: Component): string[] {
  return children.flatMap((child) => [
    `${child.name}: ${child.typeName}`,
    ...partsOf(child).map((part) => `${child.name}.${part}`),
  ]);
}

/** Runs an env with nothing configured but what `config` says. */
function runBare(config: Partial<XbusEnv>, hasBus = true) {
  let env!: XbusEnv;
  class Bare extends Test {
    override build(): void {
      for (const [field, value] of Object.entries(config)) this.setConfig("env", field, value);
      env = XbusEnv.create("env", this);
    }

    override connect(): void {
      if (hasBus) env.assignVi(this.requireConfig("bus", XbusInterface));
    }

    override *run(): Task {
      this.raiseObjection();
      yield* delay(51);
      this.requireConfig("bus", XbusInterface).sigReset.set(0);
      yield* delay(5000);
      this.dropObjection();
    }
  }
  const result = runTest(Bare, {
    output() {},
    setup(sim) {
      const bus = new XbusInterface(sim);
      sim.spawn(clock(bus.sigClock, 10, { start: 1 }));
      sim.spawn(new XbusArbiter(bus).run());
      setConfig("*", "bus", bus);
    },
  });
  return { ...result, env };
}

describe("XbusEnv", () => {
  it("builds a monitor in every agent, and a sequencer and driver in the active ones (XB-31, XB-32)", () => {
    const { top } = runClean({
      config: { numMasters: 2, numSlaves: 2 },
      build: (test) => test.setConfig("env.*s[1]", "is_active", "PASSIVE"),
    });
    expect(partsOf(top.env)).toEqual([
      "bus_monitor: xbus_bus_monitor",
      ...["master", "slave"].flatMap((role) => [
        `${role}s[0]: xbus_${role}_agent`,
        `${role}s[0].driver: xbus_${role}_driver`,
        `${role}s[0].monitor: xbus_${role}_monitor`,
        `${role}s[0].sequencer: xbus_${role}_sequencer`,
        `${role}s[1]: xbus_${role}_agent`,
        `${role}s[1].monitor: xbus_${role}_monitor`,
      ]),
    ]);
  });

  it("makes its parts through the factory (XB-31)", () => {
    class MyMonitor extends XbusBusMonitor {}
    const { top } = runClean({ build: (test) => test.setTypeOverride(XbusBusMonitor, MyMonitor) });
    expect(top.env.busMonitor).toBeInstanceOf(MyMonitor);
  });

  it("has the documented defaults (XB-32)", () => {
    expect(runBare({}).env).toMatchObject({
      numMasters: 0,
      numSlaves: 0,
      hasBusMonitor: true,
      intfChecksEnable: true,
      intfCoverageEnable: true,
      pipelined: false,
      maxWaitCycles: 256,
    });
    const { masters, slaves } = runBare({ numMasters: 1, numSlaves: 1 }).env;
    const limits = { maxRandomCount: 10, maxRandomDepth: 4 };
    expect(masters[0]!.isActive).toBe("ACTIVE");
    expect(masters[0]!.sequencer).toMatchObject({
      ...limits,
      defaultSequence: "ovm_random_sequence",
    });
    expect(slaves[0]!.sequencer).toMatchObject({
      ...limits,
      count: -1,
      defaultSequence: SimpleResponseSeq,
    });
    expect(slaves[0]!.monitor).toMatchObject({
      minAddr: 0,
      maxAddr: 0xffff,
      checksEnable: true,
      coverageEnable: true,
    });
  });

  it("carries random traffic with nothing else configured (XB-32)", () => {
    const { env, counts } = runBare({ numMasters: 2, numSlaves: 1 });
    expect(env.busMonitor!.numTransactions).toBeGreaterThan(2);
    expect(counts).toMatchObject({ WARNING: 0, ERROR: 0, FATAL: 0 });
  });

  it("numbers the masters, and a number set from above picks another request bit (XB-32)", () => {
    const { top } = runClean({
      config: { numMasters: 3 },
      build: (test) => test.setConfig("env.masters[0]", "master_id", 15),
      run: (test) => test.send(0, read(0)),
    });
    const ids = top.env.masters.map((m) =>
      [m, m.driver!, m.monitor, m.sequencer!].map((c) => c.masterId),
    );
    expect(ids).toEqual([
      [15, 15, 15, 15],
      [1, 1, 1, 1],
      [2, 2, 2, 2],
    ]);
    expect(top.transfers[0]!.master).toBe("masters[15]");
  });

  it("works without a bus monitor (XB-32, XB-33)", () => {
    const { top } = runClean({
      config: { hasBusMonitor: false },
      connect: ({ env }) => env.setSlaveAddressMap("slaves[0]", 0, 0xff),
      run: (test) => test.send(0, write(0xff, [1])),
    });
    expect([top.env.busMonitor, top.scoreboard.numWrites]).toEqual([undefined, 1]);
  });

  it("refuses a 17th master, and a run with no interface", () => {
    expect(runBare({ numMasters: 17 }).failures[0]!.id).toBe("TOO_MANY_MASTERS");
    expect(runBare({}, false).failures[0]!.text).toContain("Call assignVi(bus)");
  });
});

describe("the address map", () => {
  const slavesAt = (addresses: number[], scenario: Scenario): string[] =>
    runClean({
      config: { numSlaves: 2 },
      run: (test) => test.send(0, ...addresses.map((addr) => read(addr, 8))),
      ...scenario,
    }).top.transfers.map(({ slave }) => slave);

  it("includes both ends, goes by the first byte alone, and takes the latest range (XB-15, XB-33)", () => {
    const slaves = slavesAt([0x0000, 0x00ff, 0x0100, 0x01ff], {
      connect({ env }) {
        env.setSlaveAddressMap("slaves[0]", 0x0100, 0x7fff);
        env.setSlaveAddressMap("slaves[1]", 0x0100, 0x01ff);
        env.setSlaveAddressMap("slaves[0]", 0x0000, 0x00ff);
      },
    });
    expect(slaves).toEqual(["slaves[0]", "slaves[0]", "slaves[1]", "slaves[1]"]);
  });

  it("starts from the ranges that the slaves' monitors are configured with (XB-32)", () => {
    const slaves = slavesAt([0x7fff, 0x8000], {
      build(test) {
        test.setConfig(XbusSlaveMonitor, "*slaves[0].*", "maxAddr", 0x7fff);
        test.setConfig(XbusSlaveMonitor, "*slaves[1].*", "minAddr", 0x8000);
      },
    });
    expect(slaves).toEqual(["slaves[0]", "slaves[1]"]);
  });

  it("gives an overlap to the first name in string order (XB-33)", () => {
    const slaves = slavesAt([0x8000], {
      config: { numSlaves: 11 },
      build: (test) => test.setConfig("*slaves[?]", "isActive", "PASSIVE"),
      connect: ({ env }) => env.setSlaveAddressMap("slaves[0]", 0, 0),
    });
    expect(slaves).toEqual(["slaves[10]"]);
  });

  it("refuses an unknown slave and an impossible range (XB-33)", () => {
    const refusal = (name: string, min: number, max: number): string =>
      runBus({ connect: ({ env }) => env.setSlaveAddressMap(name, min, max) }).failures[0]!.text;
    expect(refusal("slave[0]", 0, 1)).toMatch(/no slave "slave\[0\]".*slaves\[0\]/);
    expect(refusal("slaves[0]", 2, 1)).toContain("the lower first");
    expect(refusal("slaves[0]", 0, 0x10000)).toContain("from 0 to 0xffff");
  });
});
