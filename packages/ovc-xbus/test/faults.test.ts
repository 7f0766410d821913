import { all, currentSimulation, delay, fork, othersIdle, race, type Task } from "@ovm-ts/kernel";
import {
  XbusArbiter,
  XbusMasterDriver,
  XbusSlaveDriver,
  type XbusTransfer,
} from "@ovm-ts/ovc-xbus";
import { SlaveMemorySeq } from "@ovm-ts/ovc-xbus/sequences";
import { getReportServer } from "@ovm-ts/reporting";
import { describe, expect, it } from "vitest";
import { memoryWith, read, runBus, write, type BusTest, type Scenario } from "./bench.ts";

/** Every write of more than two bytes fails at its third. */
const Memory = memoryWith(1, 2) as typeof SlaveMemorySeq;

/** The same traffic for every fault: contention, waits, an error, a reset, and reads to check. */
function* traffic(test: BusTest): Task {
  const readBack = (): XbusTransfer[] => [read(0x100, 8), read(0x101, 2)];
  yield* all(
    test.send(0, ...readBack(), write(0x100, [1, 2, 3, 4]), ...readBack()),
    test.send(1, write(0x200, [5, 6]), read(0x200, 2)),
  );
  const cut = test.send(0, write(0x104, [7, 8]));
  yield* all(cut, resetAsByteCompletes(test));
  yield* test.send(0, ...readBack());
  yield* delay(50);
}

function* resetAsByteCompletes(test: BusTest): Task {
  do yield* test.bus.sigClock.negedge;
  while (!test.bus.sigData.is(7) || !test.bus.sigWait.is(0));
  yield* test.resetAt(test.simulation.now);
}

function errorsOf(fault: Scenario): string[] {
  return runBus({
    slave: Memory,
    ...fault,
    config: { numMasters: 2, maxWaitCycles: 20, ...fault.config },
    *run(test) {
      getReportServer().maxQuitCount = 10;
      if (fault.run) fork(fault.run(test));
      // Many faults stall the bus.
      yield* race(traffic(test), delay(3000));
      for (const { sequencer } of test.env.masters) sequencer!.stopSequences();
    },
  }).errors;
}

const master = (driver: typeof XbusMasterDriver): Scenario => ({
  build: (test) => test.setTypeOverride(XbusMasterDriver, driver),
});

const slave = (driver: typeof XbusSlaveDriver): Scenario => ({
  build: (test) => test.setTypeOverride(XbusSlaveDriver, driver),
});

const choosing = (choose: (requests: number, right: number) => number): Scenario => ({
  arbiter: class extends XbusArbiter {
    protected override choose(requests: number): number {
      return choose(requests, super.choose(requests));
    }
  },
});

const endingWhen = (ends: (error: boolean, bip: boolean, wait: boolean) => boolean): Scenario => ({
  arbiter: class extends XbusArbiter {
    protected override dataPhaseEnds(): boolean {
      return ends(this.bus.sigError.is(1), this.bus.sigBip.is(1), this.bus.sigWait.is(1));
    }
  },
});

const nopAddress = (addr: number | "z"): Scenario => ({
  arbiter: class extends XbusArbiter {
    protected override driveNopAddress(): void {
      super.driveNopAddress();
      this.pins.addr.set(addr);
    }
  },
});

const addressing = (pin: "addr" | "read" | "write", value: number | string): Scenario =>
  master(
    class extends XbusMasterDriver {
      protected override driveAddress(transfer: XbusTransfer): void {
        super.driveAddress(transfer);
        this.pins[pin].set(value);
      }
    },
  );

const bipOffBy = (bytes: number): Scenario =>
  master(
    class extends XbusMasterDriver {
      protected override driveByte(transfer: XbusTransfer, byteIndex: number): void {
        super.driveByte(transfer, byteIndex);
        this.pins.bip.set(byteIndex < transfer.size - 1 + bytes);
      }
    },
  );

const holdingOnAfter = (status: XbusTransfer["status"]): Scenario =>
  master(
    class extends XbusMasterDriver {
      protected override endDataPhase(response: XbusTransfer): void {
        if (response.status !== status) super.endDataPhase(response);
      }
    },
  );

const answering = (
  pin: "wait" | "data",
  value: 1 | "z",
  when: (item: XbusTransfer, byteIndex: number) => boolean,
): Scenario =>
  slave(
    class extends XbusSlaveDriver {
      protected override driveCycle(item: XbusTransfer, byteIndex: number, waits: number): void {
        super.driveCycle(item, byteIndex, waits);
        if (when(item, byteIndex)) this.pins[pin].set(value);
      }
    },
  );

const storingAfter = (status: XbusTransfer["status"]): Scenario => {
  let lastOnBus = 0;
  return {
    *run({ bus }) {
      for (;;) {
        yield* bus.sigClock.negedge;
        lastOnBus = bus.sigData.bits;
      }
    },
    slave: class extends Memory {
      protected override store(item: XbusTransfer): void {
        super.store(item);
        if (item.status === status) this.memory.set(item.addressOf(item.errorPos), lastOnBus);
      }
    },
  };
};

/** Makes the arbiter see reset for a cycle longer than everyone else. */
class LateArbiter extends XbusArbiter {
  constructor(...[bus]: ConstructorParameters<typeof XbusArbiter>) {
    const sigReset = currentSimulation().signal("late_reset", { init: 1 });
    super({ ...bus, sigReset });
    currentSimulation().spawn(function* (): Task {
      for (;;) {
        yield* bus.sigReset.changed;
        if (bus.sigReset.is(0)) yield* bus.sigClock.posedge;
        sigReset.set(bus.sigReset.value);
      }
    });
  }
}

const grantHeld: Scenario = {
  *run({ bus }) {
    yield* bus.sigGrant.bit(0).posedge;
    yield* bus.sigClock.negedge;
    yield* othersIdle();
    bus.sigGrant.set(1);
  },
};

class NopMaster extends XbusMasterDriver {
  protected override driveAddress(transfer: XbusTransfer): void {
    super.driveAddress(transfer);
    this.pins.read.set(0);
    this.pins.write.set(0);
  }
}

class FidgetingMaster extends XbusMasterDriver {
  protected override driveByte(transfer: XbusTransfer, byteIndex: number): void {
    super.driveByte(transfer, byteIndex);
    if (transfer.readWrite === "WRITE" && this.bus.sigWait.is(1)) this.pins.data.set(0xff);
  }
}

class WanderingMaster extends XbusMasterDriver {
  protected override driveByte(transfer: XbusTransfer, byteIndex: number): void {
    super.driveByte(transfer, byteIndex);
    if (this.pins.addr.isKnown && !this.bus.tracker.slotEnded)
      this.pins.addr.set(this.pins.addr.value ^ 1);
  }
}

class LingeringSlave extends XbusSlaveDriver {
  protected override endDataPhase(item: XbusTransfer): void {
    const release = (): void => super.endDataPhase(item);
    fork(function* (): Task {
      yield* delay(11);
      release();
    });
  }
}

class MiscountingMemory extends Memory {
  protected override load(item: XbusTransfer): void {
    item.data = item.data.map((random, i) => this.memory.get(item.addr + 2 * i) ?? random);
  }
}

const pipelined = { pipelined: true };

const faults: [fault: string, check: string, rule: string, Scenario][] = [
  ["an arbiter that grants two masters", "ERR_GRANT", "F1", choosing((requests) => requests)],
  ["an arbiter that grants a non-requester", "ERR_GRANT", "F2", choosing((_, right) => right << 2)],
  ["an arbiter that grants nobody", "ERR_GRANT", "F2", choosing(() => 0)],
  ["an arbiter that holds a grant", "ERR_GRANT", "F3", grantHeld],
  [
    "an arbiter that ignores the last wait",
    "ERR_START",
    "F4",
    endingWhen((error, bip) => error || !bip),
  ],
  [
    "an arbiter that ignores an error in a burst",
    "ERR_START",
    "F5",
    endingWhen((_, bip, wait) => !bip && !wait),
  ],
  ["an arbiter that restarts late", "ERR_START", "F6", { arbiter: LateArbiter }],
  ["a floating NOP", "ERR_NOP", "F7", nopAddress("z")],
  ["a NOP that is not all 0", "ERR_NOP", "F7", nopAddress(0x100)],
  ["a master that reads and writes at once", "ERR_READ_OR_WRITE", "F8", addressing("write", 1)],
  ["a master that issues a NOP", "ERR_NO_TRANSFER", "F9", master(NopMaster)],
  ["a floating address bit", "ERR_ADDR_XZ", "F10", addressing("addr", "10000000z")],
  ["bip falling early", "ERR_BIP", "F11", bipOffBy(-1)],
  ["bip falling late", "ERR_BIP", "F11", bipOffBy(1)],
  ["write data that changes in a wait", "ERR_DATA_HOLD", "F12", master(FidgetingMaster)],
  ["a master that carries on after an error", "ERR_NOT_RELEASED", "F13", holdingOnAfter("ERROR")],
  ["a master that drives in reset", "ERR_RESET_STATE", "F14", holdingOnAfter("RESET")],
  [
    "an address with no slave",
    "ERR_UNMAPPED",
    "F15",
    {
      ...addressing("addr", 0x9000),
      connect: ({ env }) => env.setSlaveAddressMap("slaves[0]", 0, 0x7fff),
    },
  ],
  [
    "an address that changes within a slot",
    "ERR_ADDR_HOLD",
    "F16",
    { ...master(WanderingMaster), config: pipelined },
  ],
  [
    "wait floating after the first byte",
    "ERR_WAIT_XZ",
    "F17",
    answering("wait", "z", (_, i) => i > 0),
  ],
  [
    "error together with wait",
    "ERR_ERROR_WAIT",
    "F18",
    answering("wait", 1, (item, i) => i === item.errorPos),
  ],
  ["floating read data", "ERR_DATA_XZ", "F19", answering("data", "z", () => true)],
  ["a slave that releases late", "ERR_NOT_RELEASED", "F20", slave(LingeringSlave)],
  ["a slave that waits for ever", "ERR_STALL", "F21", answering("wait", 1, () => true)],
  ["a slave that miscounts addresses", "ERR_READ_DATA", "F22", { slave: MiscountingMemory }],
  ["a slave that stores a failed byte", "ERR_READ_DATA", "F23", storingAfter("ERROR")],
  ["a slave that stores a byte cut by reset", "ERR_READ_DATA", "F23", storingAfter("RESET")],
];

describe("the OVC", () => {
  it("finds nothing wrong with this traffic when there is no fault, in either mode", () => {
    expect(errorsOf({})).toEqual([]);
    expect(errorsOf({ config: pipelined })).toEqual([]);
  });

  it.for(faults)("catches %s with %s (%s)", ([, check, , fault]) => {
    expect(errorsOf(fault)).toContain(check);
  });
});
