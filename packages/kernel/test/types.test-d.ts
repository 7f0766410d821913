import { all, clock, delay, Mailbox, race, Simulation, type Task } from "@ovm-ts/kernel";
import { expectTypeOf } from "vitest";

const sim = new Simulation();
const words = new Mailbox<string>();

sim.spawn(clock(sim.signal("clk"), 10));
expectTypeOf(sim.signal("a").value).toEqualTypeOf<number>();
expectTypeOf(sim.signal("b", { width: 32 }).value).toEqualTypeOf<number>();
expectTypeOf(sim.net("c", { width: 33 }).driver().value).toEqualTypeOf<bigint>();
expectTypeOf(all(words.get(), () => delay(1))).toEqualTypeOf<Task<[string, void]>>();
expectTypeOf(race(words.get(), delay(1))).toEqualTypeOf<Task<string | void>>();

export function* bareYield(): Task {
  // @ts-expect-error a wait needs yield*
  yield delay(1);
}
