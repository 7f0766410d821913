import { tracked, WaitQueue, type Task } from "@ovm-ts/kernel";

export interface PhaseSpec {
  /** Also the name of the method that is called, on every component that has one. */
  readonly name: string;
  /** Whether a parent goes before its children. Default false. */
  readonly topDown?: boolean;
  /** Whether the method is a task, and the phase ends as `run` does. Default false. */
  readonly takesTime?: boolean;
}

/** One step in the life of a simulation's components. Get one from `getPhase` or `insertPhase`. */
export class Phase {
  readonly name: string;
  readonly topDown: boolean;
  readonly takesTime: boolean;

  #state: "ahead" | "inProgress" | "done" = "ahead";
  readonly #start: WaitQueue;
  readonly #end: WaitQueue;

  /** @internal */
  constructor({ name, topDown = false, takesTime = false }: PhaseSpec) {
    this.name = name;
    this.topDown = topDown;
    this.takesTime = takesTime;
    this.#start = new WaitQueue(`the start of phase ${name}`);
    this.#end = new WaitQueue(`the end of phase ${name}`);
  }

  get isInProgress(): boolean {
    return this.#state === "inProgress";
  }

  get isDone(): boolean {
    return this.#state === "done";
  }

  /** Returns at once if it has started. An instant phase is over by the time a waiter resumes. */
  waitStart(): Task {
    return tracked("Phase.waitStart()", this.#waitStart());
  }

  /** Returns at once if it is done. The phase's own processes are killed before that. */
  waitDone(): Task {
    return tracked("Phase.waitDone()", this.#waitDone());
  }

  /** @internal */
  begin(): void {
    this.#state = "inProgress";
    this.#start.wakeAll();
  }

  /** @internal */
  finish(): void {
    this.#state = "done";
    this.#end.wakeAll();
  }

  *#waitStart(): Task {
    if (this.#state === "ahead") yield* this.#start.wait();
  }

  *#waitDone(): Task {
    if (this.#state !== "done") yield* this.#end.wait();
  }
}
