import { fork, type ChildProcess } from "node:child_process";
import { closeSync, mkdirSync, openSync, rmSync } from "node:fs";
import { runFiles } from "../layout.ts";
import { runId, type RunSpec } from "../run-spec.ts";
import { isRecord } from "../stored-json.ts";
import { appendEntry, type JournalEntry, type Mishap } from "./journal.ts";
import { OVER_MEMORY_LIMIT, type WorkerSetup } from "./protocol.ts";
import { moveOutput, readTail } from "./run-log.ts";

// Loading a bench on a busy machine can take longer than a short limit meant for its runs.
const LEAST_SECONDS_TO_LOAD = 120;

const signalsFromOutside = ["SIGTERM", "SIGINT", "SIGHUP"];

/** Node's options that a worker must share with this process to load the same modules. */
export function inheritedNodeOptions(): string[] {
  const options = process.execArgv;
  const loadsModules = /^(--(import|require|conditions|(experimental-)?loader)|-r|-C)$/;
  const ownOnly = /^--(inspect|eval|print|input-type|test|watch|cpu-prof)/;
  return options.filter((option, i) =>
    option.startsWith("--")
      ? !ownOnly.test(option)
      : loadsModules.test(option) || loadsModules.test(options[i - 1] ?? ""),
  );
}

/** A child process that makes runs one after another, seen from the process that supervises it. */
export class WorkerProcess {
  readonly #setup: WorkerSetup;
  readonly #log: string;
  readonly #child: ChildProcess;
  readonly #exited: Promise<void>;
  #wake = (): void => {};
  #state: "loading" | "idle" | "running" | "gone" = "loading";
  #wornOut = false;
  #killedFor: "time" | "stop" | undefined;
  #startError: Error | undefined;

  constructor(setup: WorkerSetup, log: string) {
    this.#setup = setup;
    this.#log = log;
    const output = openSync(log, "a");
    const args = ["worker", JSON.stringify(setup), log, String(process.pid)];
    this.#child = fork(setup.workerModule, args, {
      execArgv: [...inheritedNodeOptions(), `--max-old-space-size=${setup.memoryLimitMegabytes}`],
      stdio: ["ignore", output, output, "ipc"],
      // In a process group of its own, Ctrl-C passes it by and one kill ends its simulators too.
      detached: true,
    });
    closeSync(output);
    this.#child.on("message", (message) => {
      if (!isRecord(message) || message.ovmWorker !== "idle" || this.#state === "gone") return;
      this.#wornOut = this.#state === "running" && (setup.isolate || message.bloated === true);
      this.#state = "idle";
      this.#wake();
    });
    this.#exited = new Promise<void>((resolve) => {
      this.#child.on("exit", () => resolve());
      this.#child.on("error", (error) => {
        this.#startError = error;
        resolve();
      });
    }).then(() => {
      this.#killGroup();
      this.#state = "gone";
      this.#wake();
    });
  }

  get reusable(): boolean {
    return this.#state === "idle" && !this.#wornOut && this.#killedFor === undefined;
  }

  /** Resolves when the run's end is in the journal, or to nothing if {@link stop} cut it short. */
  async run(run: RunSpec): Promise<JournalEntry | undefined> {
    const { timeLimitSeconds } = this.#setup;
    const start = performance.now();
    if (this.#state === "loading") {
      await this.#untilIdle(Math.max(timeLimitSeconds, LEAST_SECONDS_TO_LOAD));
    }
    if (this.#state === "idle") {
      this.#state = "running";
      // A failure to send means that the worker has died, which its exit reports.
      this.#child.send(run, () => {});
      if (await this.#untilIdle(timeLimitSeconds)) return { run: runId(run) };
    }
    await this.#exited;
    if (this.#killedFor === "stop") return undefined;
    return this.#recordDeath(runId(run), (performance.now() - start) / 1000);
  }

  async stop(): Promise<void> {
    this.#killedFor ??= "stop";
    if (this.#state !== "gone") this.#killGroup();
    await this.#exited;
  }

  /** False if the worker died or ran out of time instead. */
  async #untilIdle(limitSeconds: number): Promise<boolean> {
    const expire = (): void => {
      this.#killedFor ??= "time";
      this.#killGroup();
    };
    const timer = setTimeout(expire, Math.min(limitSeconds * 1000, 2 ** 31 - 1));
    await new Promise<void>((resolve) => (this.#wake = resolve));
    clearTimeout(timer);
    return this.#state === "idle" && this.#killedFor !== "time";
  }

  #killGroup(): void {
    if (this.#child.pid === undefined) return;
    try {
      process.kill(-this.#child.pid, "SIGKILL");
    } catch (error) {
      // The group has ended already. macOS says EPERM while its last member is a zombie.
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "ESRCH" && code !== "EPERM") throw error;
    }
  }

  #recordDeath(id: string, wallSeconds: number): JournalEntry {
    const entry = { run: id, mishap: { ...this.#causeOfDeath(), wallSeconds } };
    const files = runFiles(this.#setup.directory, id);
    mkdirSync(files.folder, { recursive: true });
    // It may have written that it passed just before it died.
    for (const file of [files.result, files.coverage]) rmSync(file, { force: true });
    moveOutput(this.#log, files.log);
    appendEntry(this.#setup.journal, entry);
    return entry;
  }

  #causeOfDeath(): Mishap {
    const { timeLimitSeconds, memoryLimitMegabytes } = this.#setup;
    const { exitCode, signalCode } = this.#child;
    const output = readTail(this.#log, 16_384);
    if (this.#killedFor === "time") {
      const text = `The run was still going after ${timeLimitSeconds} s. If it is only slow, raise --time-limit.`;
      return { id: "TIME_LIMIT", text };
    }
    if (output.includes(OVER_MEMORY_LIMIT) || output.includes("JavaScript heap out of memory")) {
      const text = `The run needed more than ${memoryLimitMegabytes} MB. If it should, raise --memory-limit.`;
      return { id: "OUT_OF_MEMORY", text };
    }
    if (this.#startError !== undefined) {
      return { id: "LOST", text: `Its process could not start: ${this.#startError.message}.` };
    }
    if (signalCode !== null) {
      const id = signalsFromOutside.includes(signalCode) ? "LOST" : "CRASH";
      return { id, text: `The run's process was killed by ${signalCode}.` };
    }
    const uncaught = output.match(/^Uncaught .*/gm)?.at(-1);
    const text = uncaught ?? `The run's process exited with status ${exitCode} before the end.`;
    return { id: "CRASH", text };
  }
}
