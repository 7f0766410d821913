import { define, Env } from "@ovm-ts/core";
import { didYouMean } from "@ovm-ts/kernel";
import { bool, uint } from "@ovm-ts/random";
import { DEFAULT_MAX_WAIT_CYCLES, type XbusInterface } from "./bus/interface.ts";
import { MAX_MASTERS } from "./bus/signals.ts";
import { XbusMasterAgent } from "./master/agent.ts";
import { XbusBusMonitor } from "./monitoring/bus-monitor.ts";
import { XbusSlaveAgent } from "./slave/agent.ts";

/** The agents and the monitor of one bus. Give a master or slave in the design a passive agent. */
export class XbusEnv extends Env {
  numMasters = 0;
  numSlaves = 0;
  hasBusMonitor = true;
  pipelined = false;
  /** The longest that one byte may wait, or 0 for no limit. */
  maxWaitCycles = DEFAULT_MAX_WAIT_CYCLES;

  readonly masters: XbusMasterAgent[] = [];
  readonly slaves: XbusSlaveAgent[] = [];
  busMonitor: XbusBusMonitor | undefined;

  #bus: XbusInterface | undefined;
  #intfChecksEnable = true;
  #intfCoverageEnable = true;

  static {
    define(this, {
      name: "xbus_env",
      fields: {
        numMasters: uint(32, { radix: "UNSIGNED" }),
        numSlaves: uint(32, { radix: "UNSIGNED" }),
        hasBusMonitor: bool(),
        intfChecksEnable: bool(),
        intfCoverageEnable: bool(),
        pipelined: bool(),
        maxWaitCycles: uint(32, { radix: "UNSIGNED" }),
      },
    });
  }

  /** Gates the interface's assertions, and may change at any time. */
  get intfChecksEnable(): boolean {
    return this.#intfChecksEnable;
  }

  set intfChecksEnable(isOn: boolean) {
    this.#intfChecksEnable = isOn;
    if (this.#bus) this.#bus.hasChecks = isOn;
  }

  /** Gates the interface's cover properties, and may change at any time. */
  get intfCoverageEnable(): boolean {
    return this.#intfCoverageEnable;
  }

  set intfCoverageEnable(isOn: boolean) {
    this.#intfCoverageEnable = isOn;
    if (this.#bus) this.#bus.hasCoverage = isOn;
  }

  override build(): void {
    super.build();
    if (this.numMasters > MAX_MASTERS) {
      const text = `numMasters is ${this.numMasters}, but a bus has ${MAX_MASTERS} request lines.`;
      this.reportFatal("TOO_MANY_MASTERS", text);
    }
    if (this.hasBusMonitor) this.busMonitor = XbusBusMonitor.create("bus_monitor", this);
    for (let i = 0; i < this.numMasters; i++) {
      this.setConfig(XbusMasterAgent, `masters[${i}]`, "masterId", i);
      this.masters.push(XbusMasterAgent.create(`masters[${i}]`, this));
    }
    for (let i = 0; i < this.numSlaves; i++) {
      this.slaves.push(XbusSlaveAgent.create(`slaves[${i}]`, this));
    }
  }

  override connect(): void {
    // The map starts out as the slaves' monitors were configured.
    for (const { name, monitor } of this.slaves) {
      this.setSlaveAddressMap(name, monitor.minAddr, monitor.maxAddr);
    }
  }

  override endOfElaboration(): void {
    if (this.#bus?.fourState !== false || !this.intfChecksEnable) return;
    this.reportInfo("TWO_STATE", "The simulator has no X or Z, so their checks are off.", "LOW");
  }

  /** Configures `bus` and hands it down. Call it in `connect`, once the agents exist. */
  assignVi(bus: XbusInterface): void {
    this.#bus = bus;
    bus.hasChecks = this.intfChecksEnable;
    bus.hasCoverage = this.intfCoverageEnable;
    bus.pipelined = this.pipelined;
    bus.maxWaitCycles = this.maxWaitCycles;
    this.busMonitor?.assignVi(bus);
    for (const agent of [...this.masters, ...this.slaves]) agent.assignVi(bus);
  }

  /** Gives a slave the addresses from `minAddr` to `maxAddr`. Call it in `connect` or later. */
  setSlaveAddressMap(slaveName: string, minAddr: number, maxAddr: number): void {
    const slave = this.slaves.find(({ name }) => name === slaveName);
    if (slave === undefined) {
      const names = this.slaves.map(({ name }) => name);
      return this.reportError(
        "UNKNOWN_SLAVE",
        `There is no slave "${slaveName}" to map.${didYouMean(slaveName, names)} ` +
          `The env makes ${this.numSlaves} in its build(), so map them in connect().`,
      );
    }
    if (!isAddress(minAddr) || !isAddress(maxAddr) || minAddr > maxAddr) {
      return this.reportError(
        "BAD_RANGE",
        `${slaveName} cannot have the addresses ${minAddr} to ${maxAddr}. ` +
          `Give two from 0 to 0xffff, the lower first.`,
      );
    }
    slave.monitor.minAddr = minAddr;
    slave.monitor.maxAddr = maxAddr;
    this.busMonitor?.setSlaveAddressMap(slaveName, minAddr, maxAddr);
  }
}

function isAddress(value: number): boolean {
  return value === (value & 0xffff);
}
