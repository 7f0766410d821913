import { defineInterface } from "./connector-types.ts";
import type { Export, Imp, ImpArguments, Port, PortArguments } from "./connector-types.ts";
import type { Family, Form, Methods } from "./interfaces.ts";

const put = { blocking: ["put"], nonblocking: ["tryPut", "canPut"] };
const get = { blocking: ["get"], nonblocking: ["tryGet", "canGet"] };
const peek = { blocking: ["peek"], nonblocking: ["tryPeek", "canPeek"] };
const transport = { blocking: ["transport"], nonblocking: ["nbTransport"] };

const partsOf = {
  Put: [put],
  Get: [get],
  Peek: [peek],
  GetPeek: [get, peek],
  Master: [put, get, peek],
  Slave: [put, get, peek],
  Transport: [transport],
};

/** The port, export and imp classes of one family in one form. */
export interface FamilyClasses<F extends Form, K extends Family> {
  Port: new <A, B = A>(...args: PortArguments) => Port<Methods<F, K, A, B>>;
  Export: new <A, B = A>(...args: PortArguments) => Export<Methods<F, K, A, B>>;
  Imp: new <A, B = A>(...args: ImpArguments<Methods<F, K, A, B>>) => Imp<Methods<F, K, A, B>>;
}

export function family<F extends Form, K extends Family>(form: F, kind: K): FamilyClasses<F, K> {
  const parts = partsOf[kind];
  return defineInterface<FamilyClasses<F, K>>({
    name: `${form}${kind}`.replace(/\B[A-Z]/g, "_$&").toLowerCase(),
    blocking: form === "Nonblocking" ? [] : parts.flatMap((part) => part.blocking),
    nonblocking: form === "Blocking" ? [] : parts.flatMap((part) => part.nonblocking),
    side: kind === "Master" ? "master" : kind === "Slave" ? "slave" : undefined,
  });
}
