import { after, clocked, expr, isKnown, not, past, stable, type Expr } from "@ovm-ts/assertions";
import type { Component } from "@ovm-ts/core";
import { range } from "@ovm-ts/kernel";
import { PAYLOAD, type AxiStreamBus } from "./bus.ts";
import { hasUnknownByte, lowOnes } from "./lanes.ts";

interface Rules {
  readonly maxWaitCycles: number;
  readonly requirePacked: boolean;
}

/** Declares the protocol's rules under the name of `owner`, which reports their failures. */
export function checkProtocol(bus: AxiStreamBus, owner: Component & Rules): void {
  const { clk, reset, resetn, tvalid, tready, tdata, tkeep, tlast } = bus.signals;
  const isInReset = reset ? expr(reset).isNot(0) : resetn && expr(resetn).isNot(1);
  const { fullName: scope, reporter, maxWaitCycles } = owner;
  const checks = clocked(clk, { scope, reporter, disableIff: isInReset });
  const isOffered = expr(tvalid);

  checks.assert("tvalidKnown", isKnown(tvalid));
  for (const name of PAYLOAD) {
    const wire = bus.signals[name];
    if (wire === undefined) continue;
    const isDefined = wire === tdata && tkeep ? keptBytesKnown(bus) : isKnown(wire);
    checks.assert(`${name}Known`, isOffered.implies(isDefined));
  }

  if (tready) {
    const waits = isOffered.and(not(tready));
    checks.assert("treadyKnown", isKnown(tready));
    checks.assert("tvalidHeld", waits.impliesNext(tvalid));
    for (const name of PAYLOAD) {
      const wire = bus.signals[name];
      if (wire) checks.assert(`${name}Held`, waits.impliesNext(stable(wire)));
    }
    if (maxWaitCycles > 0) {
      checks.assert("treadyInTime", waits.implies(after(range(1, maxWaitCycles), tready)));
    }
  }

  const resetWire = reset ?? resetn;
  if (resetWire) {
    const always = { disableIff: false } as const;
    const isAsserted = expr(resetWire).is(reset ? 1 : 0);
    checks.assert("tvalidLowAfterReset", isAsserted.impliesNext(not(tvalid)), always);
    checks.assert("resetKnown", isKnown(past(resetWire)).implies(isKnown(resetWire)), always);
  }

  if (tkeep && owner.requirePacked) {
    const isFull = expr(tkeep).eq(lowOnes(bus.lanes));
    const hasNoGap = expr(tkeep).ne(0).and(expr(tkeep).add(1).bitAnd(tkeep).eq(0));
    const isPacked = tlast ? isFull.or(expr(tlast).and(hasNoGap)) : hasNoGap;
    checks.assert("tkeepPacked", isOffered.implies(isPacked));
  }
}

/** A null byte may be X. */
function keptBytesKnown({ signals: { tdata, tkeep } }: AxiStreamBus): Expr {
  return isKnown(tdata).or(
    expr(() => !hasUnknownByte(tdata.sampled, BigInt(tkeep!.sampled.bits)), "keptBytesKnown"),
  );
}
