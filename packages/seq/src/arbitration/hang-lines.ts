import type { Arbiter } from "./arbiter.ts";
import type { Request } from "./request.ts";

const MAX_WAITERS = 5;

/** Who holds a sequencer and who waits for it, for the report of a hang. */
export function describeArbiter({ holds, granted, queued }: Arbiter): string[] {
  const lines = holds.map(({ sequence, kind }) => `${sequence.fullName} holds a ${kind}`);
  if (granted?.stage === "granted") {
    lines.push(`${granted.sequence.fullName} has the grant, and has not sent its item`);
  }
  lines.push(...queued.slice(0, MAX_WAITERS).map(describeWaiter));
  if (queued.length > MAX_WAITERS) lines.push(`${queued.length - MAX_WAITERS} more requests wait`);
  return lines;
}

function describeWaiter({ sequence, kind, arbiter, activity }: Request): string {
  const line = `${sequence.fullName} waits for a ${kind === "item" ? "grant" : kind}`;
  if (arbiter.blockerOf(activity) !== undefined) return `${line} (locked out)`;
  return kind === "item" && !activity.isRelevant() ? `${line} (not relevant)` : line;
}
