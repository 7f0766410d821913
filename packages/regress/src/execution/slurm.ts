import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { messageOf, RegressionError } from "../errors.ts";
import type { Executor, Jobs } from "./executor.ts";

export interface SlurmOptions {
  readonly partition?: string;
  /** The time limit of each job, as `sbatch --time` takes it. */
  readonly time?: string;
  /** The memory of each job, as `sbatch --mem` takes it. */
  readonly memory?: string;
  /** More options for `sbatch`, such as `--account=dv`. */
  readonly sbatchArgs?: readonly string[];
  /** Hears, once each, the reasons for which jobs wait other than a busy cluster. */
  readonly onHeldUp?: (reason: string) => void;
}

// The command arrives as arguments, so no path is ever read as shell syntax.
const JOB_SCRIPT = `#!/bin/sh
first=$1
shift
exec "$@" $((first + SLURM_ARRAY_TASK_ID))
`;

/** The states in which a job is over for good, as {@link Jobs.ended} should put them. */
const endings: Record<string, string | undefined> = {
  CANCELLED: "cancelled",
  TIMEOUT: "stopped at Slurm's time limit",
  DEADLINE: "stopped at its deadline",
  OUT_OF_MEMORY: "stopped at Slurm's memory limit",
  NODE_FAIL: "lost with its node",
  BOOT_FAIL: "lost with its node",
  PREEMPTED: "preempted",
  FAILED: "ended by an error or a signal",
};

const ordinaryWaits = ["None", "Resources", "Priority", "Dependency", "JobArrayTaskLimit"];

/** How long the controller may be out of reach, as it is while it restarts. */
const PATIENCE_MILLISECONDS = 300_000;

/** Submits job arrays with `sbatch` and follows them with `squeue`. It needs no accounting. */
export function slurmExecutor(options: SlurmOptions = {}): Executor {
  return {
    async run(jobs) {
      const arrays = await submit(jobs, options);
      const reasons = new Set(ordinaryWaits);
      await untilNoneActive(jobs.name, jobs.signal, (tasks) => {
        for (const [id, numbers] of arrays) {
          reportEndings(
            jobs,
            numbers,
            tasks.filter(({ array }) => array === id),
          );
        }
        for (const { state, reason } of tasks) {
          if (state !== "PENDING" || reasons.has(reason)) continue;
          reasons.add(reason);
          options.onHeldUp?.(reason);
        }
      });
    },
    async cancel(name) {
      await slurm("scancel", [`--name=${name}`, `--user=${userInfo().uid}`]);
      await untilNoneActive(name);
    },
  };
}

function reportEndings(jobs: Jobs, numbers: readonly number[], tasks: readonly ArrayTask[]): void {
  const states = new Map(tasks.map(({ task, state }) => [task, state]));
  numbers.forEach((job, task) => {
    // Tasks that were cancelled before they started are listed as one, with no number.
    const how = endings[states.get(String(task)) ?? states.get("N/A") ?? ""];
    if (how !== undefined) jobs.ended(job, how);
  });
}

async function slurm(program: string, args: readonly string[]): Promise<string> {
  // A user's defaults for these two, such as SQUEUE_PARTITION, could hide the regression's jobs.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)),
  );
  try {
    return (await promisify(execFile)(program, args, { env, maxBuffer: 2 ** 28 })).stdout;
  } catch (error) {
    const { code, stderr } = error as { code?: unknown; stderr?: string };
    throw new RegressionError(
      code === "ENOENT"
        ? `${program} is not on the PATH. Use a machine that can submit Slurm jobs, or --executor local.`
        : `${program} failed: ${stderr?.trim() || messageOf(error)}`,
    );
  }
}

async function largestArray(): Promise<number> {
  const config = await slurm("scontrol", ["show", "config"]);
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/].map((pattern) =>
    Number(pattern.exec(config)?.[1] ?? Infinity),
  );
  const largest = Math.min(...limits);
  if (largest === 0) {
    throw new RegressionError("This cluster allows no job arrays: its MaxArraySize is 0.");
  }
  return largest;
}

/** Gives, for the ID of each array, the number of the job that each of its tasks is. */
async function submit(jobs: Jobs, options: SlurmOptions): Promise<Map<string, number[]>> {
  const script = join(jobs.directory, "job.sh");
  writeFileSync(script, JOB_SCRIPT);
  const arraySize = Math.min(await largestArray(), jobs.count);
  const throttled = jobs.maxRunning !== undefined;
  const optional = { partition: options.partition, time: options.time, mem: options.memory };
  const arrays = new Map<string, number[]>();
  for (let first = 0; first < jobs.count && !jobs.signal.aborted; first += arraySize) {
    const last = Math.min(arraySize, jobs.count - first) - 1;
    const previous = [...arrays.keys()].at(-1);
    const reply = await slurm("sbatch", [
      `--output=${join(jobs.directory.replaceAll("%", "%%"), "slurm-%A_%a.out")}`,
      // Slurm throttles each array by itself, so a limit on them all means taking turns.
      ...(throttled && previous !== undefined ? [`--dependency=afterany:${previous}`] : []),
      ...Object.entries(optional).flatMap(([name, value]) => (value ? `--${name}=${value}` : [])),
      ...(options.sbatchArgs ?? []),
      "--parsable",
      "--no-requeue",
      `--job-name=${jobs.name}`,
      `--array=0-${last}${throttled ? `%${jobs.maxRunning}` : ""}`,
      script,
      String(first),
      ...jobs.command,
    ]);
    const array = /^\d+/m.exec(reply)?.[0];
    if (array === undefined) throw new RegressionError(`sbatch gave no job ID: "${reply.trim()}".`);
    arrays.set(
      array,
      Array.from({ length: last + 1 }, (_, task) => first + task),
    );
  }
  return arrays;
}

interface ArrayTask {
  readonly array: string;
  readonly task: string;
  readonly state: string;
  readonly reason: string;
}

async function listTasks(name: string): Promise<ArrayTask[]> {
  const selection = [`--name=${name}`, `--user=${userInfo().uid}`, "--states=all", "--all"];
  const table = await slurm("squeue", [
    ...selection,
    "--array",
    "--noheader",
    "--format=%F %K %T %r",
  ]);
  return [...table.matchAll(/^(\d+) (\S+) (\S+) (.*)/gm)].map(([, array, task, state, reason]) => ({
    array: array!,
    task: task!,
    state: state!,
    reason: reason!,
  }));
}

async function untilNoneActive(
  name: string,
  signal?: AbortSignal,
  onListing: (tasks: readonly ArrayTask[]) => void = () => {},
): Promise<void> {
  const start = performance.now();
  let lastAnswer = start;
  while (!signal?.aborted) {
    const tasks = await listTasks(name).catch((error: unknown) => {
      if (performance.now() - lastAnswer > PATIENCE_MILLISECONDS) throw error;
    });
    if (tasks !== undefined) {
      lastAnswer = performance.now();
      onListing(tasks);
      if (tasks.every(({ state }) => state === "COMPLETED" || state in endings)) return;
    }
    // Everyone shares the controller, so it is asked less and less often.
    const pause = Math.min(30_000, 250 + (performance.now() - start) / 20);
    await sleep(pause, undefined, { signal });
  }
}
