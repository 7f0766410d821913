import { clocked, expr, isKnown, not, onehot, stable } from "@ovm-ts/assertions";
import type { Clocking, Expr } from "@ovm-ts/assertions";
import type { Signal, Simulation } from "@ovm-ts/kernel";
import { conditionsOf, type Conditions } from "./conditions.ts";
import type { XbusInterface } from "./interface.ts";

const POWER_UP_RESET_EDGES = 5;
const LATER_RESET_EDGES = 3;

/** The protocol as assertions, sampled at rising edges. Only those about reset run during it. */
export function declareChecks(bus: XbusInterface, simulation: Simulation): void {
  const now = conditionsOf(bus);
  const options = { simulation, scope: bus.name, enabled: () => bus.hasChecks };
  const outsideReset = clocked(bus.sigClock, { ...options, disableIff: now.reset });
  checkArbiter(outsideReset, bus, now);
  checkMaster(outsideReset, bus, now);
  checkSlave(outsideReset, bus, now);
  checkXAndZ(outsideReset, bus, now);
  checkReset(clocked(bus.sigClock, options), bus, now);
}

function checkArbiter(checks: Clocking, bus: XbusInterface, now: Conditions): void {
  const { sigRequest, sigGrant, sigStart } = bus;

  const grantIsDue = now.inArbitration.and(sigRequest);
  const oneRequester = onehot(sigGrant).and(expr(sigGrant).bitAnd(sigRequest).is(sigGrant));
  const grants = grantIsDue.implies(oneRequester).and(not(grantIsDue).implies(isLow(sigGrant)));
  checks.assert("assertSingleGrant", grants, {
    id: "ERR_GRANT",
    message: "Arbitration grants one requester, and no other cycle grants any.",
  });

  checks.assert("assertStart", expr(sigStart).is(now.startIsDue), {
    id: "ERR_START",
    message: "start must be high when, and only when, arbitration begins.",
  });

  const nopAddress = now.inNopAddressPhase.implies(every(addressWires(bus), isLow));
  const nopData = now.inNopDataPhase.implies(every(handshakeWires(bus), isLow));
  checks.assert("assertNop", nopAddress.and(nopData), {
    id: "ERR_NOP",
    message: "With no master granted, the arbiter must drive zeros.",
  });
}

function checkMaster(checks: Clocking, bus: XbusInterface, now: Conditions): void {
  const direction = [bus.sigRead, bus.sigWrite];

  checks.assert("assertReadOrWrite", now.inAddressPhase.implies(not(every(direction, isHigh))), {
    id: "ERR_READ_OR_WRITE",
    message: "A transfer cannot be both a read and a write.",
  });

  checks.assert("assertTransfer", now.inAddressPhase.implies(not(every(direction, isLow))), {
    id: "ERR_NO_TRANSFER",
    message: "A granted master must read or write.",
  });

  const addressWaits = now.inAddressPhase.and(not(now.slotEnds));
  checks.assert("assertAddrHold", addressWaits.impliesNext(every(addressWires(bus), stable)), {
    id: "ERR_ADDR_HOLD",
    message: "An address must stand for its whole slot.",
    enabled: () => bus.pipelined,
  });

  checks.assert("assertBip", now.inDataPhase.implies(expr(bus.sigBip).is(now.moreBytesFollow)), {
    id: "ERR_BIP",
    message: "bip must be high for every byte but the last.",
  });

  checks.assert("assertDataHold", now.isWrite.and(now.byteWaits).impliesNext(stable(bus.sigData)), {
    id: "ERR_DATA_HOLD",
    message: "A written byte must stand until the slave takes it.",
  });
}

function checkSlave(checks: Clocking, bus: XbusInterface, now: Conditions): void {
  const errorWithWait = every([bus.sigError, bus.sigWait], isHigh);
  checks.assert("assertErrorWait", now.inDataPhase.implies(not(errorWithWait)), {
    id: "ERR_ERROR_WAIT",
    message: "error and wait cannot both be high.",
  });

  const stalls = now.waitedTheLimit.and(not(isLow(bus.sigWait)));
  checks.assert("assertNoStall", now.inDataPhase.implies(not(stalls)), {
    id: "ERR_STALL",
    message: () => `A byte has waited for more than ${bus.maxWaitCycles} cycles.`,
  });
}

function checkXAndZ(checks: Clocking, bus: XbusInterface, now: Conditions): void {
  const { inAddressPhase, inDataPhase } = now;
  const enabled = (): boolean => bus.fourState;

  const carriesByte = now.isWrite.or(now.isRead.and(now.byteCompletes));
  for (const [name, id, when, wire] of [
    ["assertAddrUnknown", "ERR_ADDR_XZ", inAddressPhase, bus.sigAddr],
    ["assertSizeUnknown", "ERR_SIZE_XZ", inAddressPhase, bus.sigSize],
    ["assertReadUnknown", "ERR_READ_XZ", inAddressPhase, bus.sigRead],
    ["assertWriteUnknown", "ERR_WRITE_XZ", inAddressPhase, bus.sigWrite],
    ["assertWaitUnknown", "ERR_WAIT_XZ", inDataPhase, bus.sigWait],
    ["assertErrorUnknown", "ERR_ERROR_XZ", inDataPhase, bus.sigError],
    ["assertDataUnknown", "ERR_DATA_XZ", carriesByte, bus.sigData],
  ] as const) {
    const message = `${wire.name} has no driver, or drivers that disagree.`;
    checks.assert(name, when.implies(isKnown(wire)), { id, message, enabled });
  }

  const address = inAddressPhase.or(now.inNopAddressPhase).or(every(addressWires(bus), isFloating));
  const handshake = inDataPhase.or(now.inNopDataPhase).or(every(handshakeWires(bus), isFloating));
  const data = inDataPhase.or(isFloating(bus.sigData));
  checks.assert("assertReleased", address.and(handshake).and(data), {
    id: "ERR_NOT_RELEASED",
    message: "A wire is driven outside its phase.",
    enabled,
  });
}

function checkReset(checks: Clocking, bus: XbusInterface, now: Conditions): void {
  const { reset, followsReset } = now;

  checks.assert("assertPowerUpReset", now.atPowerUp.implies(reset.repeat(POWER_UP_RESET_EDGES)), {
    id: "ERR_SHORT_RESET_DURING_TEST",
    message: `At power-up, reset must be high for ${POWER_UP_RESET_EDGES} edges.`,
  });

  const resetBegins = reset.and(not(followsReset));
  checks.assert("assertResetFor3Clocks", resetBegins.implies(reset.repeat(LATER_RESET_EDGES)), {
    id: "ERR_SHORT_RESET_DURING_TEST",
    message: `Reset must be high for ${LATER_RESET_EDGES} edges.`,
  });

  const arbiterOutputs = [bus.sigStart, bus.sigGrant];
  checks.assert("assertResetState", followsReset.implies(every(arbiterOutputs, isLow)), {
    id: "ERR_RESET_STATE",
    message: "Reset must clear start and the grants.",
  });

  const sharedWires = [...addressWires(bus), ...handshakeWires(bus), bus.sigData];
  checks.assert("assertResetReleases", followsReset.implies(every(sharedWires, isFloating)), {
    id: "ERR_RESET_STATE",
    message: "Reset must release the shared wires.",
    enabled: () => bus.fourState,
  });
}

function addressWires({ sigAddr, sigSize, sigRead, sigWrite }: XbusInterface): Signal[] {
  return [sigAddr, sigSize, sigRead, sigWrite];
}

function handshakeWires({ sigBip, sigWait, sigError }: XbusInterface): Signal[] {
  return [sigBip, sigWait, sigError];
}

function every(wires: readonly Signal[], holds: (wire: Signal) => Expr): Expr {
  return wires.map((wire) => holds(wire)).reduce((all, next) => all.and(next));
}

// These compare literally, so they are true or false even for X, and are safe to negate.
const isLow = (wire: Signal): Expr => expr(wire).is(0);
const isHigh = (wire: Signal): Expr => expr(wire).is(1);
const isFloating = (wire: Signal): Expr => expr(wire).is("z");
