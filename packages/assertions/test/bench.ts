import { clocked, type ClockingOptions, type PropertyLike } from "@ovm-ts/assertions";
import { clock, delay, Simulation, type LogicInput, type Signal } from "@ovm-ts/kernel";
import { getReportServer, ReportServer, setReportServer } from "@ovm-ts/reporting";

/** A clock whose tick number n is at time 10n + 5, and signals that change half-way between ticks. */
export class Bench {
  readonly sim = new Simulation();
  readonly clk = this.sim.signal("clk", { init: 0 });
  readonly log: string[] = [];

  constructor() {
    setReportServer(new ReportServer({ output: (line) => this.log.push(line) }), this.sim);
    this.sim.spawn(clock(this.clk, 10));
  }

  get server(): ReportServer {
    return getReportServer(this.sim);
  }

  get errors(): string[] {
    return this.log.filter((line) => line.startsWith("OVM_ERROR"));
  }

  /** A signal with one value for each tick, and the last from then on. A string is one bit a tick. */
  wave(name: string, values: Iterable<LogicInput>, width = 1, init: LogicInput = 0): Signal {
    const signal = this.sim.signal(name, { width, init }) as Signal;
    this.sim.spawn(function* () {
      for (const value of values) {
        signal.set(value);
        yield* delay(10);
      }
    });
    return signal;
  }

  clocked(options: ClockingOptions = {}) {
    return clocked(this.clk, { simulation: this.sim, ...options });
  }

  /** Runs until `ticks` ticks have happened since time 0. */
  run(ticks: number): void {
    this.sim.run({ until: 10 * ticks - 1 });
  }

  /** The ticks at which attempts of each property passed and failed, with one entry an attempt. */
  outcomes<K extends string>(ticks: number, properties: Record<K, PropertyLike>) {
    const checks = this.clocked();
    const watched = Object.entries<PropertyLike>(properties).map(([name, property]) => ({
      name,
      assertion: checks.assert(name, property),
      passed: [] as number[],
      failed: [] as number[],
    }));
    for (let tick = 0; tick < ticks; tick++) {
      this.run(tick + 1);
      for (const { assertion, passed, failed } of watched) {
        const { passes, failures } = assertion.result();
        while (passed.length < passes) passed.push(tick);
        while (failed.length < failures) failed.push(tick);
      }
    }
    const entries = watched.map(({ name, passed, failed }) => [name, { passed, failed }]);
    return Object.fromEntries(entries) as Record<K, { passed: number[]; failed: number[] }>;
  }

  /** The ticks at which each condition is true. */
  whenTrue(ticks: number, conditions: Record<string, PropertyLike>): Record<string, number[]> {
    const outcomes = Object.entries(this.outcomes(ticks, conditions));
    return Object.fromEntries(outcomes.map(([name, { passed }]) => [name, passed]));
  }
}
