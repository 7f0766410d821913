import { settled, type Simulation, type Task } from "@ovm-ts/kernel";
import { globalReporter } from "@ovm-ts/reporting";
import { Objection, objectorName, type Objector } from "./objection.ts";

/** What the objection needs of whatever ends phases. */
export interface Stopper {
  readonly isInTimedPhase: boolean;
  readonly isCallingStop: boolean;
  requestStop(options?: { force: boolean }): void;
}

/** The objection to the end of the present phase. When its last drop passes the root, it stops. */
export class TestDoneObjection extends Objection {
  /** @internal Whether anyone has raised it in the present phase. */
  wasRaised = false;
  readonly #stopper: Stopper;

  /** @internal */
  constructor(simulation: Simulation, stopper: Stopper) {
    super("test_done", simulation);
    this.#stopper = stopper;
  }

  override raiseObjection(objector: Objector | null = null, count = 1): void {
    if (!this.#accepts(objector)) return;
    if (this.#stopper.isCallingStop) {
      globalReporter(this.simulation).warning(
        "ILLRAISE",
        `${objector === null ? "ovm_top" : objectorName(objector)} objects while the stop() ` +
          `methods are running, which is too late to delay the end. Raise the objection earlier.`,
      );
    }
    super.raiseObjection(objector, count);
    this.wasRaised ||= count > 0;
  }

  override dropObjection(objector: Objector | null = null, count = 1): void {
    if (this.#accepts(objector)) super.dropObjection(objector, count);
  }

  /** Stops the present phase whatever is raised. The `stop` methods are still called. */
  forceStop(objector: Objector | null = null): void {
    globalReporter(this.simulation).warning(
      "FORCE_STOP",
      `${objector === null ? "ovm_top" : objectorName(objector)} forces the phase to stop, ` +
        `with ${this.getObjectionTotal()} objection(s) raised.`,
    );
    this.#stopper.requestStop({ force: true });
  }

  /** @internal */
  override reset(): void {
    super.reset();
    this.wasRaised = false;
  }

  /** @internal Lets one process take over from another within a time step. */
  protected override afterRootDrain(): Task {
    return settled();
  }

  /** @internal */
  protected override cleared(): void {
    if (!this.#stopper.isInTimedPhase || this.#stopper.isCallingStop) return;
    const text = "All end-of-test objections have been dropped. Calling stop tasks";
    globalReporter(this.simulation).info("TEST_DONE", text, "LOW");
    this.#stopper.requestStop();
  }

  #accepts(objector: Objector | null): boolean {
    if (objector === null || (typeof objector === "object" && "objectionParent" in objector)) {
      return true;
    }
    globalReporter(this.simulation).error(
      "TEST_DONE_NOHIER",
      `Only components and sequences can object to the end of the test, and ` +
        `${objector.fullName || String(objector)} is neither. Pass the component it belongs to.`,
    );
    return false;
  }
}
