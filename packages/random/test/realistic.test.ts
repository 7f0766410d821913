import {
  array,
  constant,
  object,
  oneOf,
  rand,
  range,
  int,
  solverSteps,
  uint,
  unique,
  when,
} from "@ovm-ts/random";
import { describe, expect, it } from "vitest";
import {
  draws,
  evenly,
  expectDistribution,
  expectUniform,
  from,
  item,
  itemClass,
  pathsOf,
  sumOf,
} from "./support.ts";

const u = (width: number) => rand(uint(width));

/** Every draw is legal, the draws vary, and the solver claims to be exact. */
function expectLegal(x, isLegal: (x) => boolean, count = 50): void {
  const seen = draws(x, count, () => (isLegal(x) ? JSON.stringify(x) : "illegal"));
  expect(seen).not.toContain("illegal");
  expect(new Set(seen).size).toBeGreaterThan(count / 2);
  expect(solverSteps(x).filter(({ exact }) => !exact)).toEqual([]);
}

describe("realistic problems", () => {
  it("an aligned AXI burst inside 4 KB (RND-2)", () => {
    const x = item(
      { addr: u(32), len: u(8), size: u(3) },
      {
        aligned: (t) => t.addr.mod(constant(1).shl(t.size)).eq(0),
        page: (t) => t.addr.mod(4096).add(t.len.add(1).shl(t.size)).le(4096),
      },
    );
    expectLegal(
      x,
      ({ addr, len, size }) =>
        addr % (1 << size) === 0 && (addr % 4096) + ((len + 1) << size) <= 4096,
    );
    const bursts = (size) =>
      sumOf(from(1, 256).map((beats) => Math.max((4096 >> size) - beats + 1, 0)));
    const weights = Object.fromEntries(from(0, 7).map((size) => [size, bursts(size)]));
    expectDistribution(
      draws(x, 60000, ({ size }) => size),
      weights,
    );
    x.randomize({ size: 7, len: 31 });
    expect(x.addr % 4096).toBe(0);
  });

  it("an Ethernet frame with 46 to 1,500 bytes (RND-9)", () => {
    const x = item(
      { dst: rand(uint(48, { as: "number" })), length: u(16), payload: rand(array(uint(8))) },
      {
        unicast: (t) => t.dst.slice(40).eq(0),
        sized: (t) => [t.length.inside(range(46, 1500)), t.payload.length.eq(t.length)],
        printable: (t) => t.payload.every((byte) => byte.inside(range(32, 126))),
      },
    );
    expectLegal(x, ({ dst, length, payload }) => {
      const bytesFit = payload.every((byte) => byte >= 32 && byte <= 126);
      return Math.floor(dst / 2 ** 40) % 2 === 0 && payload.length === length && bytesFit;
    });
    expectDistribution(
      draws(x, 500, ({ length }) => Math.floor((length - 46) / 291)),
      evenly(from(0, 4)),
    );
  });

  it("eight aligned regions that do not overlap (RND-17)", () => {
    const Region = itemClass(
      { base: u(32), size: u(32) },
      {
        sized: (t) => [t.size.inside(range(2 ** 12, 2 ** 28)), t.size.and(t.size.sub(1)).eq(0)],
        aligned: (t) => t.base.mod(t.size).eq(0),
      },
    );
    const x = item(
      { regions: rand(array(object(Region))) },
      {
        apart: (t) =>
          t.regions.every((a, i) =>
            t.regions.every((b, j) =>
              i.lt(j).implies(a.base.add(a.size).le(b.base).or(b.base.add(b.size).le(a.base))),
            ),
          ),
      },
    );
    x.regions = from(1, 8).map(() => new Region());
    expectLegal(x, ({ regions }) => {
      const sorted = regions.toSorted((a, b) => a.base - b.base);
      return sorted.every(({ base, size }, i) => {
        return (
          size >= 4096 &&
          Math.log2(size) % 1 === 0 &&
          base % size === 0 &&
          base + size <= (sorted[i + 1]?.base ?? 2 ** 32)
        );
      });
    });
    expect(pathsOf(x)).toEqual(["relaxation"]);
  });

  it("256 unique 32-bit values (RND-12)", () => {
    const x = item({ a: rand(array(uint(32), { length: 256 })) }, { c: (t) => unique(t.a) });
    expectLegal(x, ({ a }) => new Set(a).size === 256);
    expect(pathsOf(x)).toEqual(["unique"]);
  });

  it("a sorted array of 64 (RND-10)", () => {
    const x = item(
      { a: rand(array(uint(32), { length: 64 })) },
      {
        c: (t) => t.a.every((e, i) => i.gt(0).implies(t.a.at(i.sub(1)).lt(e))),
      },
    );
    expectLegal(x, ({ a }) => a.length === 64 && a.every((e, i) => i === 0 || a[i - 1] < e));
    expect(pathsOf(x)).toEqual(["sorted"]);
  });

  it("a RISC-V instruction with rules for each opcode (RND-4, RND-6)", () => {
    const x = item(
      {
        op: rand(oneOf("ADD", "SLLI", "LW", "BEQ")),
        rd: u(5),
        rs1: u(5),
        rs2: u(5),
        imm: rand(int(13)),
        word: u(32),
      },
      {
        mix: (t) => t.op.dist(["ADD", 2], "SLLI", "LW", "BEQ"),
        operands: (t) => [
          when(t.op.eq("ADD"), [t.imm.eq(0), unique(t.rd, t.rs1, t.rs2)]),
          when(t.op.eq("SLLI"), t.imm.inside(range(0, 31))),
          when(t.op.eq("LW"), [
            t.imm.mod(4).eq(0),
            t.imm.inside(range(-2048, 2047)),
            t.rd.ne(t.rs1),
          ]),
          when(t.op.eq("BEQ"), [t.imm.slice(0).eq(0), t.rd.eq(0)], t.rd.ne(0)),
        ],
        encoded: (t) => [
          t.word.slice(6, 0).eq(0x33),
          t.word.slice(11, 7).eq(t.rd),
          t.word.slice(19, 15).eq(t.rs1),
          t.word.slice(24, 20).eq(t.rs2),
        ],
      },
    );
    const rules = {
      ADD: ({ imm, rd, rs1, rs2 }) => imm === 0 && rd !== 0 && new Set([rd, rs1, rs2]).size === 3,
      SLLI: ({ imm, rd }) => imm >= 0 && imm <= 31 && rd !== 0,
      LW: ({ imm, rd, rs1 }) =>
        imm % 4 === 0 && imm >= -2048 && imm < 2048 && rd !== rs1 && rd !== 0,
      BEQ: ({ imm, rd }) => imm % 2 === 0 && rd === 0,
    };
    expectLegal(
      x,
      ({ op, word, rd, rs2 }) =>
        rules[op](x) && ((word >>> 7) & 31) === rd && ((word >>> 20) & 31) === rs2,
      300,
    );
    expectDistribution(
      draws(x, 2000, ({ op }) => op),
      { ADD: 2, SLLI: 1, LW: 1, BEQ: 1 },
    );
  });

  it("a * b == c on 16-bit factors, with c free, narrow or given (RND-2)", () => {
    const product = { product: (t) => t.a.mul(t.b).eq(t.c) };
    expectLegal(item({ a: u(16), b: u(16), c: u(32) }, product), ({ a, b, c }) => a * b === c);
    expectLegal(item({ a: u(16), b: u(16), c: u(16) }, product), ({ a, b, c }) => a * b === c, 20);
    const given = Object.assign(item({ a: u(16), b: u(16), c: uint(32) }, product), { c: 3603600 });
    expectUniform(
      given,
      ({ a }) => a,
      from(55, 65535).filter((a) => 3603600 % a === 0),
    );
    given.c = 2 ** 31 - 1;
    expect(given.tryRandomize()).toBe(false);
  });

  it("a list of DMA descriptors whose lengths sum to a total (RND-11)", () => {
    const Descriptor = itemClass(
      { addr: u(32), len: u(16) },
      {
        c: (t) => [t.len.inside(range(4, 4096)), t.len.mod(4).eq(0), t.addr.mod(64).eq(0)],
      },
    );
    const x = item(
      { list: rand(array(object(Descriptor))), total: uint(32) },
      {
        c: (t) => t.list.sum((d) => d.len).eq(t.total),
      },
    );
    x.list = from(1, 16).map(() => new Descriptor());
    for (x.total of [200, 4096, 32768, 65000]) {
      expectLegal(
        x,
        ({ list, total }) =>
          sumOf(list.map(({ len }) => len)) === total &&
          list.every(({ len }) => len % 4 === 0 && len > 0),
      );
    }
    for (x.total of [4098, 65540]) expect(x.tryRandomize()).toBe(false);
  });
});
