import { XbusTransfer } from "@ovm-ts/ovc-xbus";
import { array, defineRandom, int, rand, Randomizable, range, uint, unique } from "@ovm-ts/random";
import type { BitVec, Bool, Context } from "z3-solver";
import { perSecond, type Measure, type Workload } from "../workload.ts";

class Less extends Randomizable {
  a = 0;
  b = 0;
  c = 0;
  d = 0;
  static {
    defineRandom(this, {
      fields: { a: rand(uint(8)), b: rand(uint(8)), c: rand(uint(8)), d: rand(uint(8)) },
      constraints: { less: (t) => t.a.lt(t.b) },
    });
  }
}

class Sum32 extends Randomizable {
  a = 0;
  b = 0;
  c = 0;
  static {
    defineRandom(this, {
      fields: { a: rand(uint(32)), b: rand(uint(32)), c: rand(uint(32)) },
      constraints: { sum: (t) => t.a.add(t.b).eq(t.c) },
    });
  }
}

class SumZero extends Randomizable {
  elements: number[] = [];
  static {
    defineRandom(this, {
      fields: { elements: rand(array(int(8), { length: 10 })) },
      constraints: {
        small: (t) => t.elements.every((element) => element.inside(range(-10, 10))),
        zero: (t) => t.elements.sum().eq(0),
      },
    });
  }
}

class Permutation extends Randomizable {
  elements: number[] = [];
  static {
    defineRandom(this, {
      fields: { elements: rand(array(uint(4), { length: 10 })) },
      constraints: {
        digits: (t) => t.elements.every((element) => element.le(9)),
        different: (t) => unique(t.elements),
      },
    });
  }
}

const addressOf = (call: number): number => (call * 40503) & 0xffff;
const delayLimitOf = (call: number): number => 1 + (call % 11);

function solving<T extends Randomizable>(
  make: () => T,
  solve: (item: T, call: number) => void = (item) => item.randomize(),
): Measure {
  return (scale) => {
    const item = make().seed(1);
    const count = Math.ceil(1_000_000 * scale);
    return perSecond(count, () => {
      for (let call = 0; call < count; call++) solve(item, call);
    });
  };
}

interface Z3Problem {
  readonly variables: readonly BitVec[];
  readonly always: readonly Bool[];
  readonly inline?: (call: number) => Bool[];
}

let context: Promise<Context> | undefined;

/** One incremental solver, which is told after each model to give a different one. */
function z3Models(describe: (z3: Context) => Z3Problem): Measure {
  return async (scale) => {
    context ??= import("z3-solver").then(async ({ init }) => (await init()).Context("main"));
    const z3 = await context;
    const { variables, always, inline } = describe(z3);
    const solver = new z3.Solver();
    solver.add(...always);
    const count = Math.ceil(200 * scale);
    const start = performance.now();
    for (let call = 0; call < count; call++) {
      const verdict = await solver.check(...(inline?.(call) ?? []));
      if (verdict !== "sat") throw new Error(`z3 said ${verdict}.`);
      const model = solver.model();
      solver.add(z3.Or(...variables.map((variable) => variable.neq(model.eval(variable, true)))));
    }
    return (count / (performance.now() - start)) * 1000;
  };
}

function vectors(z3: Context, name: string, count: number, width: number): BitVec[] {
  return Array.from({ length: count }, (_, i) => z3.BitVec.const(`${name}${i}`, width));
}

const is = (vector: BitVec, value: number): Bool => vector.eq(vector.sort.cast(value));

function z3Transfer(z3: Context): Z3Problem {
  const widths = { addr: 16, readWrite: 2, size: 4, errorPos: 32, transmitDelay: 32 };
  const scalars = Object.entries(widths).map(([name, width]) => z3.BitVec.const(name, width));
  const [addr, readWrite, size, , transmitDelay] = scalars;
  return {
    variables: [...scalars, ...vectors(z3, "data", 8, 8), ...vectors(z3, "waitState", 8, 4)],
    always: [
      z3.Or(is(readWrite!, 1), is(readWrite!, 2)),
      z3.Or(...[1, 2, 4, 8].map((bytes) => is(size!, bytes))),
      transmitDelay!.ule(10),
    ],
    inline: (call) => [is(addr!, addressOf(call)), transmitDelay!.ult(delayLimitOf(call))],
  };
}

const against = (name: string, ours: Measure, problem: (z3: Context) => Z3Problem): Workload => {
  return { name, ours, baseline: z3Models(problem), target: 1000 };
};

export const workloads: Workload[] = [
  against(
    "solve-less",
    solving(() => new Less()),
    (z3) => {
      const variables = vectors(z3, "x", 4, 8);
      return { variables, always: [variables[0]!.ult(variables[1]!)] };
    },
  ),
  against(
    "solve-sum32",
    solving(() => new Sum32()),
    (z3) => {
      const variables = vectors(z3, "x", 3, 32);
      const [a, b, c] = variables.map((variable) => variable.zeroExt(1));
      return { variables, always: [a!.add(b!).eq(c!)] };
    },
  ),
  against(
    "solve-sum-zero",
    solving(() => new SumZero()),
    (z3) => {
      const variables = vectors(z3, "x", 10, 8);
      const small = variables.map((variable) => z3.And(variable.sge(-10), variable.sle(10)));
      return {
        variables,
        always: [
          ...small,
          is(
            variables.reduce((a, b) => a.add(b)),
            0,
          ),
        ],
      };
    },
  ),
  against(
    "solve-permutation",
    solving(() => new Permutation()),
    (z3) => {
      const variables = vectors(z3, "x", 10, 4);
      const digits = variables.map((variable) => variable.ule(9));
      return { variables, always: [...digits, z3.Distinct(...variables)] };
    },
  ),
  against(
    "solve-inline",
    solving(
      () => new XbusTransfer(),
      (transfer, call) => {
        const [k, j] = [addressOf(call), delayLimitOf(call)];
        transfer.randomize((t) => [t.addr.eq(k), t.transmitDelay.lt(j)]);
      },
    ),
    z3Transfer,
  ),
];
