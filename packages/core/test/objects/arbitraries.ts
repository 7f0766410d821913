import { Logic } from "@ovm-ts/kernel";
import fc from "fast-check";
import { Everything, Header, set } from "./packets.ts";

const upTo = (max: number, min = 0) => fc.integer({ min, max });
const few = <T>(element: fc.Arbitrary<T>) => fc.array(element, { maxLength: 3 });

export const anyEverything = fc
  .record({
    small: upTo(31),
    signed: fc.integer(),
    wide: fc.bigInt({ min: -(2n ** 69n), max: 2n ** 69n - 1n }),
    flag: fc.boolean(),
    kind: fc.constantFrom("READ", "WRITE", "IDLE"),
    step: fc.constantFrom(-4, 1, 8),
    ratio: fc.double().filter((ratio) => !Object.is(ratio, -0)),
    text: few(upTo(255, 1)).map((codes) => String.fromCharCode(...codes)),
    wires: upTo(15).map((bits) => Logic.from(bits, 4)),
    pair: fc.array(upTo(2 ** 32 - 1), { minLength: 2, maxLength: 2 }),
    rows: few(few(upTo(3, -4))),
    headers: few(upTo(255).map((len) => set(new Header(), { len }))),
    notes: few(fc.tuple(upTo(3), fc.constantFrom("a", "b"))).map((entries) => new Map(entries)),
  })
  .map((values) => set(new Everything(), values));
