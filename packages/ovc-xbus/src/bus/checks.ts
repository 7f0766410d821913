import { clocked, expr, isKnown, not, onehot, stable } from "@ovm-ts/assertions";
import type { Expr } from "@ovm-ts/assertions";
import type { Signal, Simulation } from "@ovm-ts/kernel";
import { conditionsOf } from "./conditions.ts";
import type { XbusInterface } from "./interface.ts";

const POWER_UP_RESET_EDGES = 5;
const LATER_RESET_EDGES = 3;

/** The protocol as assertions. They sample at rising edges, and only the last four run in reset. */
export function declareChecks(bus: XbusInterface, simulation: Simulation): void {
  const { sigRequest, sigGrant, sigStart, sigAddr, sigSize, sigRead, sigWrite } = bus;
  const { sigBip, sigData, sigWait, sigError } = bus;
  const addressWires = [sigAddr, sigSize, sigRead, sigWrite];
  const handshakeWires = [sigBip, sigWait, sigError];

  const { reset, atPowerUp, followsReset, startIsDue, inArbitration, ...is } = conditionsOf(bus);
  const { inAddressPhase, inNopAddressPhase, inDataPhase, inNopDataPhase } = is;

  const checks = clocked(bus.sigClock, {
    simulation,
    scope: bus.name,
    disableIff: reset,
    enabled: () => bus.hasChecks,
  });
  const needsFourStates = { enabled: () => bus.fourState };
  const needsPipelining = { enabled: () => bus.pipelined };

  // The arbiter
  const grantsOneRequester = onehot(sigGrant).and(expr(sigGrant).bitAnd(sigRequest).is(sigGrant));
  const grantIsDue = inArbitration.and(sigRequest);
  checks.assert(
    "assertSingleGrant",
    grantIsDue.implies(grantsOneRequester).and(not(grantIsDue).implies(expr(sigGrant).is(0))),
    {
      id: "ERR_GRANT",
      message: "Arbitration grants one requester, and no other cycle grants any.",
    },
  );
  checks.assert("assertStart", expr(sigStart).is(startIsDue), {
    id: "ERR_START",
    message: "start must be high when, and only when, arbitration begins.",
  });
  checks.assert(
    "assertNop",
    inNopAddressPhase
      .implies(every(addressWires, isLow))
      .and(inNopDataPhase.implies(every(handshakeWires, isLow))),
    { id: "ERR_NOP", message: "With no master granted, the arbiter must drive zeros." },
  );

  // The master
  checks.assert("assertReadOrWrite", inAddressPhase.implies(not(both(sigRead, sigWrite))), {
    id: "ERR_READ_OR_WRITE",
    message: "A transfer cannot be both a read and a write.",
  });
  checks.assert(
    "assertTransfer",
    inAddressPhase.implies(not(isLow(sigRead).and(isLow(sigWrite)))),
    {
      id: "ERR_NO_TRANSFER",
      message: "A granted master must read or write.",
    },
  );
  checks.assert(
    "assertAddrHold",
    inAddressPhase.and(not(is.slotEnds)).impliesNext(every(addressWires, stable)),
    {
      id: "ERR_ADDR_HOLD",
      message: "An address must stand for its whole slot.",
      ...needsPipelining,
    },
  );
  checks.assert("assertBip", inDataPhase.implies(expr(sigBip).is(is.moreBytesFollow)), {
    id: "ERR_BIP",
    message: "bip must be high for every byte but the last.",
  });
  checks.assert("assertDataHold", is.isWrite.and(is.byteWaits).impliesNext(stable(sigData)), {
    id: "ERR_DATA_HOLD",
    message: "A written byte must stand until the slave takes it.",
  });

  // The slave
  checks.assert("assertErrorWait", inDataPhase.implies(not(both(sigError, sigWait))), {
    id: "ERR_ERROR_WAIT",
    message: "error and wait cannot both be high.",
  });
  checks.assert("assertNoStall", inDataPhase.implies(not(is.waitedTheLimit).or(isLow(sigWait))), {
    id: "ERR_STALL",
    message: () => `A byte has waited for more than ${bus.maxWaitCycles} cycles.`,
  });

  // X and Z
  const carriesByte = is.isWrite.or(is.isRead.and(is.byteCompletes));
  for (const [name, id, when, wire] of [
    ["assertAddrUnknown", "ERR_ADDR_XZ", inAddressPhase, sigAddr],
    ["assertSizeUnknown", "ERR_SIZE_XZ", inAddressPhase, sigSize],
    ["assertReadUnknown", "ERR_READ_XZ", inAddressPhase, sigRead],
    ["assertWriteUnknown", "ERR_WRITE_XZ", inAddressPhase, sigWrite],
    ["assertWaitUnknown", "ERR_WAIT_XZ", inDataPhase, sigWait],
    ["assertErrorUnknown", "ERR_ERROR_XZ", inDataPhase, sigError],
    ["assertDataUnknown", "ERR_DATA_XZ", carriesByte, sigData],
  ] as const) {
    const message = `${wire.name} has no driver, or drivers that disagree.`;
    checks.assert(name, when.implies(isKnown(wire)), { id, message, ...needsFourStates });
  }
  checks.assert(
    "assertReleased",
    inAddressPhase
      .or(inNopAddressPhase)
      .or(every(addressWires, isFloating))
      .and(inDataPhase.or(inNopDataPhase).or(every(handshakeWires, isFloating)))
      .and(inDataPhase.or(isFloating(sigData))),
    { id: "ERR_NOT_RELEASED", message: "A wire is driven outside its phase.", ...needsFourStates },
  );

  // Reset
  checks.assert("assertPowerUpReset", atPowerUp.implies(reset.repeat(POWER_UP_RESET_EDGES)), {
    id: "ERR_SHORT_RESET_DURING_TEST",
    message: `At power-up, reset must be high for ${POWER_UP_RESET_EDGES} edges.`,
    disableIff: false,
  });
  checks.assert(
    "assertResetFor3Clocks",
    reset.and(not(followsReset)).implies(reset.repeat(LATER_RESET_EDGES)),
    {
      id: "ERR_SHORT_RESET_DURING_TEST",
      message: `Reset must be high for ${LATER_RESET_EDGES} edges.`,
      disableIff: false,
    },
  );
  checks.assert("assertResetState", followsReset.implies(every([sigStart, sigGrant], isLow)), {
    id: "ERR_RESET_STATE",
    message: "Reset must clear start and the grants.",
    disableIff: false,
  });
  checks.assert(
    "assertResetReleases",
    followsReset.implies(every([...addressWires, ...handshakeWires, sigData], isFloating)),
    {
      id: "ERR_RESET_STATE",
      message: "Reset must release the shared wires.",
      disableIff: false,
      ...needsFourStates,
    },
  );
}

// These compare literally, so each is true or false even for X. Plain `and` and `not` are not.

function isLow(wire: Signal): Expr {
  return expr(wire).is(0);
}

function isFloating(wire: Signal): Expr {
  return expr(wire).is("z");
}

function both(a: Signal, b: Signal): Expr {
  return expr(a).is(1).and(expr(b).is(1));
}

function every(wires: readonly Signal[], holds: (wire: Signal) => Expr): Expr {
  return wires.map((wire) => holds(wire)).reduce((all, next) => all.and(next));
}
