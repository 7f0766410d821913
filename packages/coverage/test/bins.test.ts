import { covergroup, each, otherwise, split, wildcard } from "@ovm-ts/coverage";
import { Logic, range, Simulation } from "@ovm-ts/kernel";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loggedSimulation, samplePoint } from "./support.ts";

describe("sampling", () => {
  it("reads each point once, however many bins and crosses use it (COV-1)", () => {
    let reads = 0;
    const cov = covergroup("reads", (g) => {
      const a = g.point("a", () => ++reads, { bins: { x: 1, y: range(0, 5) } });
      g.cross(
        "aXb",
        a,
        g.point("b", () => true),
      );
    }).create();
    cov.sample();
    expect(reads).toBe(1);
  });

  it("adds one to every bin that holds the value (COV-1)", () => {
    const bins = { low: range(0, 5), mid: range(4, 9), twice: [4, 4], high: range(10, 15) };
    expect(samplePoint({ bins }, [4, 0]).hits).toEqual({ low: 2, mid: 1, twice: 1, high: 0 });
  });

  it("records nothing while stopped (COV-1)", () => {
    const { instance } = samplePoint<number>({ width: 1 });
    instance.stop();
    instance.sample(0);
    expect(instance.coverage()).toBe(0);
    instance.start();
    instance.sample(1);
    expect(instance.coverage()).toBe(50);
  });

  it("tells apart bigints that differ only beyond 2^53", () => {
    const top = 2n ** 64n - 1n;
    const { hits, values } = samplePoint<bigint | number>(
      { width: 64, bins: { top, below: top - 1n, small: range(0, 9) } },
      [top, top, top - 1n, top - 2n, 3n, 3],
    );
    expect(hits).toEqual({ top: 2, below: 1, small: 2 });
    expect(values[0]).toBe("18446744073709551615");
  });

  it("reads a signal, signed or not", () => {
    const sim = new Simulation();
    const signal = sim.signal("s", { width: 4, signed: true, init: -3 });
    const options = { width: 4, signed: true, bins: { minusThree: -3 } };
    expect(samplePoint(options, [signal, Logic.from("1101", 4)]).hits).toEqual({ minusThree: 2 });
  });
});

describe("automatic bins", () => {
  it("gives the remainder to the last (COV-2)", () => {
    expect(samplePoint({ width: 4, autoBinMax: 3 }).values).toEqual(["[0:4]", "[5:9]", "[10:15]"]);
  });

  it("number at most 64 by default, and never more than the values (COV-2)", () => {
    expect(samplePoint({ width: 8 }, [0, 3, 4, 255]).coverage).toBe(4.6875);
    expect(samplePoint({ width: 2 }).values).toEqual(["0", "1", "2", "3"]);
  });

  it("start from the most negative value of a signed point (COV-2)", () => {
    const { hits } = samplePoint({ width: 4, signed: true, autoBinMax: 2 }, [-8, -1, 7]);
    expect(hits).toEqual({ "auto[-8:-1]": 2, "auto[0:7]": 1 });
  });

  it("are one for each member of an enum, whatever autoBinMax is (COV-2)", () => {
    const strings = samplePoint({ values: ["A", "B", "C"], autoBinMax: 2 }, ["B"]);
    expect(strings.hits).toEqual({ "auto[A]": 0, "auto[B]": 1, "auto[C]": 0 });
    expect(samplePoint({ values: [1, 8] }, [8]).hits).toEqual({ "auto[1]": 0, "auto[8]": 1 });
  });

  it("are two for a boolean (COV-2)", () => {
    expect(samplePoint({}, [true]).hits).toEqual({ "auto[0]": 0, "auto[1]": 1 });
  });

  it("appear beside ignore and illegal bins, but not beside any other (COV-2)", () => {
    expect(samplePoint({ width: 2, ignore: 0, illegal: 3 }).values).toEqual(["1", "2", "0", "3"]);
    expect(samplePoint({ width: 2, bins: { rest: otherwise } }).values).toEqual(["default"]);
  });
});

describe("explicit bins", () => {
  it("are hit by any of their values, both ends of a range included (COV-3)", () => {
    expect(samplePoint({ bins: { b: [1, range(4, 6)] } }, [1, 3, 4, 6, 7]).hits).toEqual({ b: 3 });
  });

  it("are one for each distinct value of an array (COV-3)", () => {
    const { hits } = samplePoint({ bins: { b: each(range(1, 2), 2, 7) } }, [2]);
    expect(hits).toEqual({ "b[1]": 0, "b[2]": 1, "b[7]": 0 });
  });

  it("take an infinite bound as the limit of the type, without a warning (COV-3)", () => {
    const bins = { low: range(-Infinity, -7), high: range(6, Infinity) };
    const { values, log } = samplePoint({ width: 4, signed: true, bins });
    expect(values).toEqual(["[-8:-7]", "[6:7]"]);
    expect(log).toEqual([]);
  });

  it("are cut to the type, with a warning (COV-3)", () => {
    const { values, log } = samplePoint({ width: 3, bins: { wide: range(6, 9), gone: 12 } });
    expect(values).toEqual(["[6:7]"]);
    expect(log).toEqual([
      expect.stringMatching(/OVM_WARNING.*bin "wide": \[6:9\] goes outside the point's \[0:7\]/),
      expect.stringMatching(/OVM_WARNING.*bin "gone": 12 goes outside/),
    ]);
  });

  it("warn once in each simulation, however many instances it has (COV-3)", () => {
    const type = covergroup<number>("cut", (g) =>
      g.point("p", (n) => n, { bins: { b: range(2, 1) } }),
    );
    for (const { simulation, log } of [loggedSimulation(), loggedSimulation()]) {
      for (const name of ["x", "y"]) type.create(name, { simulation });
      expect(log).toEqual([expect.stringContaining("[2:1] is reversed")]);
    }
  });

  it("may name strings without listing the whole enum (COV-3, COV-5)", () => {
    const bins = { access: each("READ", "WRITE"), rest: otherwise };
    const { hits } = samplePoint<string>({ bins }, ["READ", "NOP"]);
    expect(hits).toEqual({ "access[READ]": 1, "access[WRITE]": 0, rest: 1 });
  });

  it("deal values out in order, repeats kept and the remainder last (COV-4)", () => {
    const { values, coverage } = samplePoint({ bins: { b: split(3, range(0, 5), 2, 9) } }, [2]);
    expect(values).toEqual(["[0:1]", "[2:3]", "2, [4:5], 9"]);
    expect(coverage).toBe(200 / 3);
  });

  it("deal one value each when there are more bins than values (COV-4)", () => {
    expect(samplePoint({ bins: { b: split(5, 7, 3) } }).values).toEqual(["7", "3"]);
  });

  it("count what no other bin holds as default, outside the percentage (COV-5)", () => {
    const options = { bins: { rest: otherwise, one: 1, two: 2 }, ignore: 3 };
    const { hits, coverage } = samplePoint(options, [1, 3, 8, 9]);
    expect(hits).toEqual({ one: 1, two: 0, rest: 2, ignored: 1 });
    expect(coverage).toBe(50);
  });
});

describe("ignore and illegal bins", () => {
  it("remove values after dealing, and drop bins left empty (COV-6)", () => {
    const { values, coverage } = samplePoint(
      { width: 3, autoBinMax: 4, ignore: range(2, 4) },
      [4, 5],
    );
    expect(values).toEqual(["[0:1]", "5", "[6:7]", "[2:4]"]);
    expect(coverage).toBe(100 / 3);
  });

  it("make a hit an error that names the bin and the value (COV-7)", () => {
    const { log, server } = samplePoint({ width: 4, illegal: { reserved: range(12, 15) } }, [13]);
    expect(log).toEqual([
      expect.stringMatching(
        /OVM_ERROR.*\[ILLEGAL_BIN\] Illegal bin "reserved" of group.p .* value 13\./,
      ),
    ]);
    expect(server.hasFailed).toBe(true);
  });

  it("let illegal override every other bin and stay out of the percentage (COV-7)", () => {
    const options = {
      bins: { a: [1, 2], b: 2, c: 3 },
      ignore: [2, 4],
      illegal: { bad: 2, worse: 9 },
    };
    const { hits, coverage } = samplePoint(options, [2, 3]);
    expect(hits).toEqual({ a: 0, c: 1, ignored: 0, bad: 1, worse: 0 });
    expect(coverage).toBe(50);
  });

  it("can make all other values illegal, X among them (COV-7)", () => {
    const options = { bins: { size: each(1, 2, 4, 8) }, illegal: { other: otherwise } };
    const { log } = samplePoint<number | Logic>(options, [4, 3, Logic.from("1x", 2)]);
    expect(log).toEqual([
      expect.stringContaining("value 3."),
      expect.stringContaining("value 'b1x."),
    ]);
  });

  it("throw on an illegal hit when there is no simulation to fail (COV-7)", () => {
    const cov = covergroup<number>("alone", (g) =>
      g.point("p", (n) => n, { width: 2, illegal: 3 }),
    ).create();
    expect(() => cov.sample(3)).toThrow(/Illegal bin "illegal" of alone.p/);
  });
});

describe("wildcards", () => {
  it("make one bin, or one for each value (COV-8)", () => {
    const all = Array.from({ length: 16 }, (_, n) => n);
    const one = samplePoint({ width: 4, bins: { b: wildcard("1?0?") } }, all);
    expect([one.hits, one.values]).toEqual([{ b: 4 }, ["[8:9], [12:13]"]]);
    expect(samplePoint({ width: 4, bins: { b: each(wildcard("1?0?")) } }).values).toEqual([
      "8",
      "9",
      "12",
      "13",
    ]);
  });

  it("are not hit by X or Z, nor are automatic and numeric bins (COV-8)", () => {
    const unknown = [Logic.from("1x00", 4), Logic.from("100z", 4)];
    const bins = { wild: wildcard("1?0?"), any: range(0, 15), rest: otherwise };
    expect(samplePoint({ width: 4, bins }, unknown).hits).toEqual({ wild: 0, any: 0, rest: 2 });
    expect(samplePoint({ width: 4 }, unknown).coverage).toBe(0);
  });

  it("match two's complement on a signed point (COV-8)", () => {
    const bins = { negative: wildcard("1???"), any: wildcard("????") };
    expect(samplePoint({ width: 4, signed: true, bins }).values).toEqual(["[-8:-1]", "[-8:7]"]);
  });

  it.each([32, 64])("match billions of scattered values in %i bits (COV-8, COV-6)", (width) => {
    const ending = (digits: string) => wildcard(digits.padStart(width, "?"));
    const { hits } = samplePoint<number | bigint>(
      {
        width,
        bins: { odd: ending("1"), low: range(0, 7), two: 2, evenTwos: ending("010") },
        ignore: ending("10"),
      },
      [1, 2, 4, 0xffff_ffff, 0xffff_fffen, 2n ** BigInt(width) - 1n],
    );
    expect(hits).toEqual({ odd: 3, low: 2, ignored: 2 });
  });
});

describe("any mix of bins", () => {
  const span = fc.tuple(fc.nat(63), fc.nat(12)).map(([lo, size]) => ({
    value: range(lo, Math.min(lo + size, 63)),
    has: (n: number) => lo <= n && n <= lo + size,
  }));
  // With 14 scattered digits above them, patterns are kept as patterns and not listed.
  const pattern = fc
    .tuple(fc.stringMatching(/^[01?]{5}[01]$/), fc.constantFrom(0, 14))
    .map(([digits, above]) => ({
      value: wildcard("?".repeat(above) + digits),
      has: (n: number) =>
        (above > 0 || n < 64) &&
        new RegExp(digits.replaceAll("?", ".")).test((n % 64).toString(2).padStart(6, "0")),
    }));
  const set = fc.array(
    fc.oneof(
      span.map((it) => ({ ...it, has: (n: number) => n < 64 && it.has(n) })),
      pattern,
    ),
    { maxLength: 3 },
  );
  type Members = typeof set extends fc.Arbitrary<infer S> ? S : never;
  const valuesOf = (members: Members) => members.map(({ value }) => value);
  const holds = (members: Members, n: number) => members.some(({ has }) => has(n));

  it("counts as a scan of every bin would (COV-1, COV-5, COV-6, COV-7, COV-8)", () => {
    const everything = Array.from({ length: 128 }, (_, n) => n);
    const property = fc.property(
      fc.array(set, { maxLength: 4 }),
      set,
      set,
      (sets, ignore, illegal) => {
        const legal = everything.filter((n) => !holds(illegal, n));
        const counted = legal.filter((n) => !holds(ignore, n));
        const expected = Object.entries({
          ...Object.fromEntries(
            sets.map((it, i) => [`b${i}`, counted.filter((n) => holds(it, n)).length]),
          ),
          ignored: legal.length - counted.length,
          illegal: everything.length - legal.length,
        }).filter(([, count]) => count > 0);
        const rest = counted.filter((n) => !sets.some((it) => holds(it, n))).length;
        const bins = {
          ...Object.fromEntries(sets.map((it, i) => [`b${i}`, valuesOf(it)])),
          rest: otherwise,
        };
        const options = { width: 20, bins, ignore: valuesOf(ignore), illegal: valuesOf(illegal) };
        expect(samplePoint(options, everything).hits).toEqual({
          ...Object.fromEntries(expected),
          rest,
        });
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
