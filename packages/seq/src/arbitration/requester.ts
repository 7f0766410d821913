import { WaitQueue, type Process } from "@ovm-ts/kernel";
import type { Activity } from "./activity.ts";
import type { Request } from "./request.ts";

/** The open requests that one process has made for one sequence. They end if it is killed. */
export class Requester {
  readonly activity: Activity;
  readonly process: Process;
  readonly requests: Request[] = [];
  /** A request to use again. Linking a new one into lists that have aged is slow in V8. */
  spare: Request | undefined = undefined;
  readonly changed = new WaitQueue(() => this.#describe());

  constructor(activity: Activity, process: Process) {
    this.activity = activity;
    this.process = process;
  }

  remove(request: Request): void {
    const { requests } = this;
    if (requests[requests.length - 1] === request) requests.pop();
    else requests.splice(requests.indexOf(request), 1);
  }

  withdrawAll(): void {
    for (const request of this.requests.toReversed()) request.arbiter.withdraw(request);
  }

  handOverTo(heir: Requester): void {
    for (const request of this.requests.splice(0)) {
      request.requester = heir;
      heir.requests.push(request);
    }
    this.changed.wakeAll();
  }

  #describe(): string {
    const awaited = this.requests.findLast(({ stage }) => stage === "queued" || stage === "sent");
    return awaited?.describe() ?? "its sequencer";
  }
}

/**
 * The process that answers for what `process` holds: itself, or once it has returned, its nearest
 * ancestor that has not. So what is taken inside `race()` belongs to the caller of `race()`.
 */
export function heirOf(process: Process): Process | undefined {
  let heir: Process | undefined = process;
  while (heir?.status === "finished") heir = heir.parent;
  return heir;
}
