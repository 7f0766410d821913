import { join } from "node:path";
import { clock, currentRandom, delay, Simulation, type Task } from "@ovm-ts/kernel";
import { baselineSource, execute, figure, scratchFolder } from "../tools.ts";
import { perSecond, type Workload } from "../workload.ts";

function resumes(processes: number, scale: number): number {
  const cycles = Math.ceil((10_000_000 * scale) / processes);
  const sim = new Simulation();
  const clk = sim.signal("clk", { init: 0 });
  let count = 0;
  function* waiter(): Task {
    for (;;) {
      yield* clk.posedge;
      count++;
    }
  }
  sim.spawn(clock(clk, 10));
  for (let i = 0; i < processes; i++) sim.spawn(waiter);
  const rate = perSecond(cycles * processes, () => sim.run({ until: cycles * 10 }));
  if (count !== cycles * processes) throw new Error(`Only ${count} resumes took place.`);
  return rate;
}

/** Each process sleeps for random times, so that the number of pending delays stays put. */
function wakeUps(pending: number, scale: number): number {
  const sim = new Simulation();
  let count = 0;
  function* sleeper(): Task {
    for (;;) {
      yield* delay(currentRandom().int(1, 2 * pending));
      count++;
    }
  }
  for (let i = 0; i < pending; i++) sim.spawn(sleeper);
  sim.run({ until: 0 });
  return perSecond(1, () => sim.run({ until: Math.ceil(2_000_000 * scale) })) * count;
}

let systemC: string | undefined;

function systemCResumes(): number {
  if (systemC === undefined) {
    systemC = join(scratchFolder(), "resume");
    execute("g++", "-O2", baselineSource("resume_systemc.cpp"), "-lsystemc", "-o", systemC);
  }
  return figure(execute(systemC), "resumes_per_second");
}

export const workloads: Workload[] = [
  {
    name: "resume",
    usesOneCore: true,
    ours: (scale) => resumes(10, scale),
    baseline: systemCResumes,
    target: 0.7,
  },
  { name: "resume-100000", ours: (scale) => resumes(100_000, scale) },
  { name: "delays-1000", ours: (scale) => wakeUps(1000, scale) },
  { name: "delays-1000000", ours: (scale) => wakeUps(1_000_000, scale) },
];
