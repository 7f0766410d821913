import { bool, defineRandom, oneOf } from "@ovm-ts/random";
import { Component } from "./component.ts";

/** The top of a testbench: it configures an environment and chooses its stimulus. */
export class Test extends Component {}

/** Holds the agents, scoreboards and other environments for one design. */
export class Env extends Component {}

/** Holds the sequencer, driver and monitor of one interface. */
export class Agent extends Component {
  /** By convention, a passive agent builds its monitor and no sequencer or driver. */
  isActive: "PASSIVE" | "ACTIVE" = "ACTIVE";

  static {
    const isActive = oneOf("PASSIVE", "ACTIVE", { typeName: "active_passive" });
    defineRandom(this, { fields: { isActive } });
  }
}

/** Watches an interface and turns what it sees into transactions. */
export class Monitor extends Component {
  /** By convention, whether it checks the protocol. */
  checksEnable = true;
  /** By convention, whether it samples coverage. */
  coverageEnable = true;

  static {
    defineRandom(this, { fields: { checksEnable: bool(), coverageEnable: bool() } });
  }
}

/** Compares what the design did with what it should have done. */
export class Scoreboard extends Component {}
