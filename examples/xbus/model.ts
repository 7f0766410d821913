// The design in TypeScript, cycle for cycle the same as rtl/.
import type { ModelPorts } from "@ovm-ts/hdl";
import { all, type Task } from "@ovm-ts/kernel";
import { XbusArbiter } from "@ovm-ts/ovc-xbus";
import type { ports } from "./ports.ts";

type Pins = ModelPorts<typeof ports>;

const INITIAL_BYTES = new Uint8Array(0x10000).map((_, addr) => addr);

/** When it is enabled, the memory answers from here to ffff. */
const MEMORY_MIN_ADDR = 0xc000;

export function* model(pins: Pins): Task {
  yield* all(arbiter(pins), memory(pins));
}

function arbiter(pins: Pins): Task {
  const arbiter = new XbusArbiter({
    sigClock: pins.clock,
    sigReset: pins.reset,
    sigRequest: pins.request,
    sigGrant: pins.grant,
    sigStart: pins.start,
    sigAddr: pins.addr,
    sigSize: pins.size,
    sigRead: pins.read,
    sigWrite: pins.write,
    sigBip: pins.bip,
    sigData: pins.data,
    sigWait: pins.wait_state,
    sigError: pins.error,
    get pipelined() {
      return pins.pipelined.is(1);
    },
  });
  const followStrap = (): void => {
    arbiter.policy = pins.round_robin.is(1) ? "ROUND_ROBIN" : "PRIORITY";
  };
  followStrap();
  pins.round_robin.onChange(followStrap);
  return arbiter.run();
}

/** A byte waits as long as its two low address bits say, and a write to xxxe fails. */
function* memory(pins: Pins): Task {
  const bytes = INITIAL_BYTES.slice();
  const data = pins.data.driver("memory");
  const wait = pins.wait_state.driver("memory");
  const error = pins.error.driver("memory");
  let busHasData = false;
  let burst: { readonly isWrite: boolean; addr: number; waited: number } | undefined;

  for (;;) {
    yield* pins.clock.posedge;
    if (burst && !pins.reset.is(1) && wait.is(0) && error.is(0)) {
      if (burst.isWrite) bytes[burst.addr] = pins.data.bits;
      burst.addr = (burst.addr + 1) & 0xffff;
      burst.waited = 0;
    } else if (burst) {
      burst.waited++;
    }

    if (pins.reset.is(1)) {
      busHasData = false;
      burst = undefined;
    } else if (!busHasData || pins.error.is(1) || (pins.bip.is(0) && pins.wait_state.is(0))) {
      busHasData = pins.read.is(1) !== pins.write.is(1);
      const addr = pins.addr.bits;
      const isSelected = busHasData && pins.memory_enable.is(1) && addr >= MEMORY_MIN_ADDR;
      burst = isSelected ? { isWrite: pins.write.is(1), addr, waited: 0 } : undefined;
    }

    if (burst === undefined) {
      for (const pin of [data, wait, error]) pin.release();
      continue;
    }
    const isWaiting = burst.waited !== (burst.addr & 3);
    wait.set(isWaiting);
    error.set(!isWaiting && burst.isWrite && (burst.addr & 0xf) === 0xe);
    data.set(isWaiting || burst.isWrite ? "z" : bytes[burst.addr]!);
  }
}
