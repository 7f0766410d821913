import { after, clocked, expr, type Clocking } from "@ovm-ts/assertions";
import { clock, range, Simulation } from "@ovm-ts/kernel";
import { perSecond, type Workload } from "../workload.ts";

const PERIOD = 10;
const IMPLICATIONS = 20;

type Declare = (checks: Clocking, sim: Simulation) => void;

function start(declare: Declare): Simulation {
  const sim = new Simulation();
  const clk = sim.signal("clk", { init: 0 });
  sim.spawn(clock(clk, PERIOD));
  declare(clocked(clk, { simulation: sim }), sim);
  return sim;
}

function ticksPerSecond(amount: number, declare: Declare): number {
  const ticks = Math.ceil(amount);
  const sim = start(declare);
  return perSecond(ticks, () => sim.run({ until: ticks * PERIOD }));
}

function implications(request: 0 | 1): Declare {
  return (checks, sim) => {
    for (let i = 0; i < IMPLICATIONS; i++) {
      const req = sim.signal(`req${i}`, { init: request });
      const ack = sim.signal(`ack${i}`, { init: 1 });
      checks.assert(`answered${i}`, expr(req).impliesNext(ack));
    }
  };
}

const endlessWait: Declare = (checks, sim) => {
  const req = sim.signal("req", { init: 1 });
  const ack = sim.signal("ack", { init: 0 });
  checks.assert("answered", expr(req).implies(after(range(1, Infinity), ack)));
};

export const workloads: Workload[] = [
  {
    name: "assertions-idle",
    unit: "ticks per second",
    ours: (scale) => ticksPerSecond(2_000_000 * scale, implications(0)),
  },
  {
    name: "assertions-busy",
    unit: "ticks per second",
    ours: (scale) => ticksPerSecond(500_000 * scale, implications(1)),
  },
  {
    name: "assertions-endless",
    unit: "ticks per second",
    ours: (scale) => ticksPerSecond(5_000_000 * scale, endlessWait),
    baseline: (scale) => ticksPerSecond(100_000 * scale, endlessWait),
  },
  {
    name: "assertions-short-runs",
    ours(scale) {
      const count = Math.ceil(1000 * scale);
      return perSecond(count, () => {
        for (let i = 0; i < count; i++) start(implications(1)).run({ until: 10 * PERIOD });
      });
    },
  },
];
