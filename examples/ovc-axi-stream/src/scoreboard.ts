import { Comparer, define, Scoreboard } from "@ovm-ts/core";
import { delay, Queue, race, settled, SimEvent, tracked, type Task } from "@ovm-ts/kernel";
import { bool, uint } from "@ovm-ts/random";
import { AnalysisImp } from "@ovm-ts/tlm";
import { streamKey, type AxiStreamFrame } from "./frame.ts";

const describe = ({ data, id, dest }: AxiStreamFrame): string =>
  `${data.length} bytes on ${streamKey(id, dest)}`;

/** Checks that every expected frame comes out unchanged, in the order of its stream. */
export class AxiStreamScoreboard extends Scoreboard {
  readonly expected: AnalysisImp<AxiStreamFrame> = new AnalysisImp("expected", this, {
    write: (frame) => this.#expect(frame),
  });
  readonly actual: AnalysisImp<AxiStreamFrame> = new AnalysisImp("actual", this, {
    write: (frame) => this.#observe(frame),
  });
  /** Connect a monitor's `resets` if a reset may lose the frames that are in the design. */
  readonly resets: AnalysisImp<number> = new AnalysisImp("resets", this, {
    write: () => this.#forget(),
  });
  /** Frames of different streams may not overtake each other either. */
  strictOrder = false;
  /** Turn it off for a design that changes the number of beats. */
  compareUser = true;
  /** Fewer frames than this fail the test, so that it cannot pass by doing nothing. */
  minFrames = 1;
  matches = 0;
  mismatches = 0;
  readonly #pending = new Map<string, Queue<AxiStreamFrame>>();
  /** Frames that came out unexpected, but may yet go in within the same time step. */
  readonly #early: AxiStreamFrame[] = [];
  #earlyTime = 0;
  readonly #emptied = new SimEvent("emptied");
  readonly #comparer = new Comparer({ quiet: true });

  static {
    define(this, {
      name: "axi_stream_scoreboard",
      fields: { strictOrder: bool(), compareUser: bool(), minFrames: uint(32) },
    });
  }

  /** Waits until no frame is outstanding, or for `timeout`. Any that is left fails the test. */
  drain(timeout: number): Task {
    return tracked("AxiStreamScoreboard.drain()", this.#drain(timeout));
  }

  override check(): void {
    this.#rejectEarly();
    for (const { first, length } of this.#pending.values()) {
      this.reportError("FRAME_MISSING", `${length} never came out, from ${describe(first!)} on.`);
    }
    const compared = this.matches + this.mismatches;
    if (compared >= this.minFrames) return;
    this.reportError("TOO_FEW_FRAMES", `${compared} compared, but minFrames is ${this.minFrames}.`);
  }

  override report(): void {
    this.reportInfo("FRAMES", `${this.matches} matched, ${this.mismatches} did not`, "LOW");
  }

  *#drain(timeout: number): Task {
    // A sequence can end before the monitor has seen the edge that took its last beat.
    yield* settled();
    if (this.#pending.size > 0) yield* race(this.#emptied.wait(), delay(timeout));
  }

  #keyOf({ id, dest }: AxiStreamFrame): string {
    return this.strictOrder ? "all" : streamKey(id, dest);
  }

  #expect(frame: AxiStreamFrame): void {
    if (this.#earlyTime < this.simulation.now) this.#rejectEarly();
    const key = this.#keyOf(frame);
    const queue = this.#pending.get(key) ?? new Queue();
    queue.push(frame);
    this.#pending.set(key, queue);
    for (const early of this.#early.splice(0)) this.#observe(early);
  }

  #observe(frame: AxiStreamFrame): void {
    if (this.#earlyTime < this.simulation.now) this.#rejectEarly();
    const key = this.#keyOf(frame);
    const queue = this.#pending.get(key);
    if (queue === undefined) {
      this.#early.push(frame);
      this.#earlyTime = this.simulation.now;
      return;
    }
    this.#compare(queue.shift()!, frame);
    if (queue.length === 0) this.#pending.delete(key);
    if (this.#pending.size === 0) this.#emptied.trigger();
  }

  #compare(expected: AxiStreamFrame, actual: AxiStreamFrame): void {
    const wanted = this.compareUser
      ? expected
      : Object.assign(expected.clone(), { user: actual.user });
    if (wanted.compare(actual, this.#comparer)) return void this.matches++;
    this.mismatches++;
    const [firstDifference] = this.#comparer.miscompares.split("\n");
    this.reportError(
      "FRAME_MISMATCH",
      `Expected ${describe(expected)} (lhs), got ${describe(actual)} (rhs). ${firstDifference}`,
    );
  }

  #rejectEarly(): void {
    for (const frame of this.#early.splice(0)) {
      this.reportError(
        "FRAME_UNEXPECTED",
        `${describe(frame)} came out at ${this.#earlyTime}, when none was expected.`,
      );
    }
  }

  #forget(): void {
    const lost = [...this.#pending.values()].reduce((sum, queue) => sum + queue.length, 0);
    if (lost > 0) this.reportInfo("FRAMES_RESET", `${lost} were lost to a reset.`, "LOW");
    this.#pending.clear();
    this.#emptied.trigger();
  }
}
