import { define, runTest, Test, type RunTestOptions, type TestResult } from "@ovm-ts/core";
import { currentSimulation, delay, fork, type Process, type Task } from "@ovm-ts/kernel";
import { rand, uint } from "@ovm-ts/random";
import { Driver, Sequence, SequenceItem, Sequencer, type SeqItemPullPort } from "@ovm-ts/seq";

export class Packet extends SequenceItem {
  data = 0;
  tag = "";

  static {
    define(this, { name: "packet", fields: { data: rand(uint(16)) } });
  }
}

export function tagged(tag: string): Packet {
  return Object.assign(new Packet(tag), { tag });
}

export function answerTo(request: Packet, tag = request.tag): Packet {
  const response = tagged(tag);
  response.setIdInfo(request);
  return response;
}

export function now(): number {
  return currentSimulation().now;
}

/** A sequence whose body is given to it. */
export class Script extends Sequence<Packet> {
  readonly #steps: ((self: Script) => Task<unknown>) | undefined;

  constructor(name?: string, steps?: (self: Script) => Task<unknown>) {
    super(name);
    this.#steps = steps;
  }

  override *body(): Task {
    if (this.#steps !== undefined) yield* this.#steps(this);
  }

  /** Sends one item for each tag. */
  *say(...tags: string[]): Task {
    for (const tag of tags) yield* this.send(tagged(tag));
  }
}

/** A sequence that sends `count` items, each tagged with its name. */
export function repeater(name: string, count: number): Script {
  return new Script(name, function* (self) {
    for (let sent = 0; sent < count; sent++) yield* self.say(name);
  });
}

/** A sequencer `sqr`, and a driver that does only what the test tells it to. */
export class Bench extends Test {
  sequencer!: Sequencer<Packet>;
  driver!: Driver<Packet>;
  /** The items that {@link drive} has taken, and when. */
  readonly driven: { item: Packet; time: number }[] = [];

  get port(): SeqItemPullPort<Packet> {
    return this.driver.seqItemPort;
  }

  get tags(): string {
    return this.driven.map(({ item }) => item.tag).join(" ");
  }

  /** Adds a sequencer with a connected driver. */
  addPair<Sqr extends Sequencer<Packet>>(
    type: new (name: string, parent: Bench) => Sqr,
    name: string,
  ): [Sqr, Driver<Packet>] {
    const sequencer = new type(name, this);
    const driver = new Driver<Packet>(`${name}Driver`, this);
    driver.seqItemPort.connect(sequencer.seqItemExport);
    return [sequencer, driver];
  }

  /** Starts a driver that takes `duration` over each item. */
  drive(duration = 10, port = this.port): Process {
    const { driven } = this;
    return fork(function* driver(): Task {
      for (;;) {
        driven.push({ item: yield* port.getNextItem(), time: now() });
        if (duration > 0) yield* delay(duration);
        port.itemDone();
      }
    });
  }
}

export interface Setup extends RunTestOptions {
  sequencerType?: new (name: string, parent: Bench) => Sequencer<Packet>;
  /** Runs in the build phase, once the sequencer exists and before it is built. */
  build?: (bench: Bench) => void;
}

export interface Outcome extends TestResult {
  readonly bench: Bench;
  readonly log: string;
}

/** Runs `scenario` as the run phase of a {@link Bench}, which ends when it returns. */
export function attempt(scenario: (bench: Bench) => Task, setup: Setup = {}): Outcome {
  const lines: string[] = [];
  const made: Bench[] = [];
  class Scenario extends Bench {
    override build(): void {
      super.build();
      made.push(this);
      [this.sequencer, this.driver] = this.addPair(setup.sequencerType ?? Sequencer<Packet>, "sqr");
      setup.build?.(this);
    }

    override *run(): Task {
      this.raiseObjection();
      yield* scenario(this);
      this.dropObjection();
    }
  }
  const result = runTest(Scenario, { seed: 1, output: (line) => lines.push(line), ...setup });
  return { ...result, bench: made[0]!, log: lines.join("\n") };
}

/** Like {@link attempt}, and throws if anything warns or fails, a failed `expect` included. */
export function simulate(scenario: (bench: Bench) => Task, setup: Setup = {}): Outcome {
  const outcome = attempt(scenario, setup);
  if (!outcome.passed || outcome.counts.WARNING > 0) throw new Error(outcome.log);
  return outcome;
}
