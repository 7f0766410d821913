import { Component, runTest, Test, type RunTestOptions, type TestResult } from "@ovm-ts/core";
import type { Task } from "@ovm-ts/kernel";

export type Outcome = TestResult & { log: string };

/** Runs a test with its log captured. */
export function capture(
  test: Parameters<typeof runTest>[0],
  options: RunTestOptions = {},
): Outcome {
  const lines: string[] = [];
  const result = runTest(test, { output: (text) => lines.push(text), ...options });
  return { ...result, log: lines.join("\n") };
}

type InstantPhase =
  "build" | "connect" | "endOfElaboration" | "startOfSimulation" | "extract" | "check" | "report";

export type Script = Partial<Record<InstantPhase, (test: Test) => void>> & {
  /** It runs under an objection, which is dropped when it returns. */
  body?: (test: Test) => Task;
  /** It replaces `body`, and must end the phase itself. */
  run?: (test: Test) => Task;
};

/** A test class whose phases are the functions of `script`. */
export function scripted(script: Script): typeof Test {
  return class Scripted extends Test {
    override build(): void {
      super.build();
      script.build?.(this);
    }
    override connect = (): void => script.connect?.(this);
    override endOfElaboration = (): void => script.endOfElaboration?.(this);
    override startOfSimulation = (): void => script.startOfSimulation?.(this);
    override extract = (): void => script.extract?.(this);
    override check = (): void => script.check?.(this);
    override report = (): void => script.report?.(this);

    override *run(): Task {
      if (script.run) return yield* script.run(this);
      this.raiseObjection();
      if (script.body) yield* script.body(this);
      this.dropObjection();
    }
  };
}

export function play(script: Script, options: RunTestOptions = {}): Outcome {
  return capture(scripted(script), options);
}

/** Like {@link play}, for scripts that assert as they go: it throws unless the test passes. */
export function pass(script: Script, options: RunTestOptions = {}): Outcome {
  const outcome = play(script, options);
  if (!outcome.passed) throw new Error(`The test failed:\n${outcome.log}`);
  return outcome;
}

/** A component whose run phase is `body`. */
export class Worker extends Component {
  readonly #body: (self: Component) => Task;

  constructor(name: string, parent: Component | null, body: (self: Component) => Task) {
    super(name, parent);
    this.#body = body;
  }

  override run(): Task {
    return this.#body(this);
  }
}
