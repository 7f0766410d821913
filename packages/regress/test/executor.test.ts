import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { Executor, Jobs } from "@ovm-ts/regress";
import { describe, expect, it, vi } from "vitest";
import { runsOf, useWorker, verdictsOf } from "./fixtures/harness.ts";

const project = useWorker();

async function runJob({ command: [program, ...args], signal }: Jobs, job: number): Promise<void> {
  await promisify(execFile)(program!, [...args, String(job)], { signal });
}

function executorThat(run: Executor["run"]) {
  return { run, cancel: vi.fn(async (_name: string) => {}) };
}

const inTurn = async (jobs: Jobs): Promise<void> => {
  for (let job = 0; job < jobs.count; job++) await runJob(jobs, job);
};

describe("a user's own executor", () => {
  it("gives the same results as the local one, crashes included", async () => {
    const runs = [...runsOf("passes", 1, 2), ...runsOf("exits", 3), ...runsOf("fails", 4, 5)];
    const executor = executorThat(vi.fn(inTurn));
    const farmed = await project().regress(runs, { executor, runsPerJob: 2, jobs: 7 });
    const local = await project().regress(runs);
    expect(verdictsOf(farmed)).toEqual(["passed", "passed", "CRASH", "MISMATCH", "MISMATCH"]);
    expect(farmed.merged()).toEqual(local.merged());
    expect(executor.run).toHaveBeenCalledWith(expect.objectContaining({ count: 3, maxRunning: 7 }));
    expect(executor.cancel).not.toHaveBeenCalled();
  });

  it("cannot pass runs that it did not make: they are lost, until a resume", async () => {
    const { regress, started } = project();
    const runs = runsOf("passes", 1, 2, 3);
    const careless = executorThat(async (jobs) => {
      await runJob(jobs, 0);
      jobs.ended(1, "evicted");
    });
    const first = await regress(runs, { executor: careless, fileDelaySeconds: 0 });
    expect(verdictsOf(first)).toEqual(["passed", "LOST", "LOST"]);
    expect(first.outcomes[1]!.result!.failures[0]!.text).toMatch(/^Its job was evicted\./);

    const executor = executorThat(inTurn);
    expect((await regress(runs, { executor, resume: true })).verdict).toBe("passed");
    expect(started()).toHaveLength(3);
    expect(executor.cancel).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/^ovm-[\w-]+$/));
  });

  it("is given time for results that are slow to show in the shared folder", async () => {
    let late: Promise<void> | undefined;
    const executor = executorThat(async (jobs) => void (late = inTurn(jobs)));
    expect((await project().regress(runsOf("passes", 1), { executor })).verdict).toBe("passed");
    await late;
  });

  it("is told to cancel at an early stop", async () => {
    const executor = executorThat(inTurn);
    const runs = [...runsOf("fails", 1), ...runsOf("loops", 1)];
    const results = await project().regress(runs, { executor, stopOnFailure: true });
    expect(results.notRun).toEqual(runsOf("loops", 1));
    expect(executor.cancel).toHaveBeenCalledOnce();
  });

  it("has its jobs cancelled and its error passed on if it breaks", async () => {
    const executor = executorThat(() => Promise.reject(new Error("The queue is full")));
    await expect(project().regress(runsOf("passes", 1), { executor })).rejects.toThrow(
      "The queue is full",
    );
    expect(executor.cancel).toHaveBeenCalledOnce();
  });
});
