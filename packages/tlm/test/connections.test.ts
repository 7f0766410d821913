import { delay, DroppedWaitError, Simulation } from "@ovm-ts/kernel";
import * as tlm from "@ovm-ts/tlm";
import { describe, expect, it } from "vitest";

/** Owners that collect problems as components do, rather than throw them. */
function hierarchy() {
  const problems: string[] = [];
  const owner = (name, parent?) => ({
    fullName: parent ? `${parent.fullName}.${name}` : name,
    parent,
    reportTlmProblem: (severity, id, text) => problems.push(`${severity} [${id}] ${text}`),
    checksConnectionRelationships: () => true,
  });
  const top = owner("top");
  const [left, right] = [owner("left", top), owner("right", top)];
  return {
    problems,
    top,
    left,
    right,
    leftChild: owner("child", left),
    rightChild: owner("child", right),
  };
}

const sink = (name, owner, log = []) =>
  new tlm.NonblockingPutImp(name, owner, {
    tryPut: (item) => log.push(`${name}:${item}`) > 0,
    canPut: () => true,
  });

const [put, get, peek] = [
  [["put"], ["tryPut", "canPut"]],
  [["get"], ["tryGet", "canGet"]],
  [["peek"], ["tryPeek", "canPeek"]],
];
const families = {
  Put: [put],
  Get: [get],
  Peek: [peek],
  GetPeek: [get, peek],
  Master: [put, get, peek],
  Slave: [put, get, peek],
  Transport: [[["transport"], ["nbTransport"]]],
};
const everyMethod = [...new Set(Object.values(families).flat(3))];
const combinations = Object.entries(families).flatMap(([family, parts]) => {
  const [blocking, nonblocking] = [0, 1].map((form) => parts.flatMap((part) => part[form]));
  return [
    [`Blocking${family}`, blocking, []],
    [`Nonblocking${family}`, [], nonblocking],
    [family, blocking, nonblocking],
  ];
});

describe("every family", () => {
  it.each(combinations)(
    "%s passes its calls, and no others, by handle from port to export to imp (TLM-1, TLM-5)",
    (name, blocking, nonblocking) => {
      const owner = { fullName: "owner" };
      for (const method of nonblocking) owner[method] = (item) => [method, item];
      for (const method of blocking) {
        owner[method] = function* (item) {
          yield* delay(1);
          return [method, item];
        };
      }
      const [port, middle] = [new tlm[`${name}Port`]("port"), new tlm[`${name}Export`]("export")];
      port.connect(middle);
      middle.connect(new tlm[`${name}Imp`]("imp", owner));

      const [sim, item] = [new Simulation(), {}];
      const caller = sim.spawn(function* () {
        const results = [];
        for (const method of blocking) results.push(yield* port[method](item));
        return [...results, ...nonblocking.map((method) => port[method](item))];
      });
      sim.run();
      expect(caller.result.map(([method]) => method)).toEqual([...blocking, ...nonblocking]);
      expect(caller.result.every(([, passed]) => passed === item)).toBe(true);
      expect(sim.now).toBe(blocking.length);
      expect(everyMethod.filter((method) => method in port).sort()).toEqual(
        [...blocking, ...nonblocking].sort(),
      );
    },
  );
});

describe("connect", () => {
  class Packet {}
  class Frame {}
  it.each([
    ["no tryPut, canPut", (o) => [new tlm.PutPort("a", o), new tlm.BlockingPutExport("b", o)]],
    ["no get", (o) => [new tlm.BlockingGetPort("a", o), new tlm.PutExport("b", o)]],
    ["only to a master", (o) => [new tlm.MasterPort("a", o), new tlm.SlaveExport("b", o)]],
    ["Swap the two sides", (o) => [new tlm.PutExport("a", o), new tlm.PutPort("b", o)]],
    ["Swap the two sides", (o) => [sink("a", o), sink("b", o)]],
    ["to undefined", (o) => [new tlm.PutPort("a", o), undefined]],
    ["not its owner", (o) => [new tlm.PutPort("a", o), new tlm.TlmFifo("b", o)]],
    ["a loop", (o) => Array(2).fill(new tlm.PutPort("a", o))],
    [
      "Packet and the other Frame",
      (o) => [
        new tlm.PutPort("a", o, { itemType: Packet }),
        new tlm.PutPort("b", o, { itemType: Frame }),
      ],
    ],
  ])("reports and ignores an illegal connection: %s (TLM-2)", (reason, make) => {
    const { top, problems } = hierarchy();
    const [a, b] = make(top);
    const size = a.size;
    a.connect(b);
    expect(problems).toEqual([expect.stringMatching(/^ERROR \[Connection Error\] top\.a /)]);
    expect([problems[0].includes(reason), a.size]).toEqual([true, size]);

    const [alone, other] = make(undefined);
    expect(() => alone.connect(other)).toThrow(tlm.ConnectionError);
  });

  it("warns of and ignores a connection after elaboration (TLM-2)", () => {
    const { top, problems } = hierarchy();
    const port = new tlm.NonblockingPutPort("port", top, { minSize: 0 });
    port.resolve();
    port.connect(sink("imp", top));
    expect([problems, port.size]).toEqual([
      [expect.stringContaining("WARNING [Late Connection]")],
      0,
    ]);
  });

  it("warns of connections that skip a level, but not for analysis ports (TLM-2)", () => {
    const { problems, left, right, leftChild, rightChild } = hierarchy();
    const port = (owner) => new tlm.NonblockingPutPort("port", owner);
    const exported = (owner) => new tlm.NonblockingPutExport("export", owner);
    port(leftChild).connect(port(left));
    port(left).connect(exported(right));
    exported(right).connect(sink("imp", rightChild));
    new tlm.AnalysisPort("ap", leftChild).connect(new tlm.AnalysisExport("ae", rightChild));
    expect(problems).toEqual([]);

    port(left).connect(port(right));
    port(leftChild).connect(exported(right));
    exported(right).connect(sink("imp", left));
    expect(problems).toEqual(
      ["parent", "sibling", "child"].map((place) =>
        expect.stringMatching(`^WARNING .Connection Warning.*${place}.$`),
      ),
    );
  });
});

describe("resolution", () => {
  it("finds the distinct imps in name order, and calls imp 0 unless told otherwise (TLM-3)", () => {
    const { top } = hierarchy();
    const log = [];
    const port = new tlm.NonblockingPutPort("port", top, { maxSize: 2 });
    const middle = new tlm.NonblockingPutExport("export", top);
    const [two, ten] = [sink("m[2]", top, log), sink("m[10]", top, log)];
    for (const provider of [two, middle, ten]) port.connect(provider);
    middle.connect(two);
    port.tryPut("a");
    port.getIf(1).tryPut("b");
    port.setIf(1);
    port.tryPut("c");
    expect([port.size, log]).toEqual([2, ["m[10]:a", "m[2]:b", "m[2]:c"]]);
    expect(() => port.getIf(2)).toThrow("none with index 2");
  });

  it("checks the number of imps against each kind's defaults (TLM-3)", () => {
    const { top, problems } = hierarchy();
    const crowded = new tlm.NonblockingPutPort("crowded", top);
    for (const name of ["a", "b"]) crowded.connect(sink(name, top));
    const nodes = [
      new tlm.PutPort("lonely", top),
      crowded,
      new tlm.AnalysisPort("silent", top),
      new tlm.AnalysisExport("dangling", top),
      new tlm.BlockingPutImp("hollow", top),
    ];
    for (const node of nodes) node.resolve();
    expect(problems).toEqual([
      expect.stringMatching(/^ERROR .*top.lonely \(ovm_put_port\) reaches 0 imp\(s\), but needs 1/),
      expect.stringMatching(/^ERROR .*crowded .* top.a, top.b, but allows 1/),
      expect.stringMatching(/^ERROR .*dangling/),
      expect.stringMatching(/^ERROR .*hollow .* has no put/),
    ]);
  });

  it("makes calling an unbound port a fatal that names it (TLM-3)", () => {
    const { top, problems } = hierarchy();
    expect(() => new tlm.GetPort("port", top).canGet()).toThrow(tlm.ConnectionError);
    expect(problems).toEqual([expect.stringMatching(/^FATAL .*top\.port .* reaches no imp/)]);
  });
});

describe("an analysis port", () => {
  it("writes one object to each imp in name order, later ones included (TLM-4, TLM-5)", () => {
    const { top } = hierarchy();
    const [log, item] = [[], {}];
    const imp = (name) =>
      new tlm.AnalysisImp(name, top, { write: (got) => log.push(got === item && name) });
    const [port, outer] = [new tlm.AnalysisPort("inner"), new tlm.AnalysisPort("outer")];
    port.connect(outer);
    port.write(item);
    outer.connect(imp("b"));
    port.write(item);
    outer.connect(imp("a"));
    port.write(item);
    expect(log).toEqual(["b", "a", "b"]);
  });
});

describe("an implementation that would lose calls", () => {
  it("is refused: a write that is a generator, or a put that is none", () => {
    const owner = { fullName: "owner", *write() {}, put() {} };
    expect(() => new tlm.AnalysisImp("imp", owner).write(1)).toThrow("must be a plain function");
    expect(() => new tlm.BlockingPutImp("imp", owner).put(1)).toThrow("must return a task");
  });

  it("cannot be dropped by the caller", () => {
    const sim = new Simulation();
    const port = new tlm.BlockingPutPort("out");
    port.connect(new tlm.BlockingPutImp("in", undefined, { *put() {} }));
    sim.spawn(function* () {
      Reflect.apply(port.put, port, [1]);
    });
    expect(() => sim.run()).toThrow(DroppedWaitError);
  });
});
