import { delay, Simulation } from "@ovm-ts/kernel";
import * as tlm from "@ovm-ts/tlm";
import { describe, expect, it } from "vitest";

function heard(port) {
  const items = [];
  port.connect(new tlm.AnalysisImp("listener", undefined, { write: (item) => items.push(item) }));
  return items;
}

describe("TlmFifo", () => {
  it("blocks put() at capacity until a get() frees a slot, and publishes both (TLM-6)", () => {
    const [sim, fifo, log] = [new Simulation(), new tlm.TlmFifo("fifo"), []];
    const [putPort, getPort] = [new tlm.BlockingPutPort("p"), new tlm.BlockingGetPort("g")];
    putPort.connect(fifo.putExport);
    getPort.connect(fifo.getPeekExport);
    const [puts, gets] = [heard(fifo.putAp), heard(fifo.getAp)];
    for (const item of "abc") {
      sim.spawn(function* () {
        yield* putPort.put(item);
        log.push(`${item}@${sim.now}`);
      });
    }
    sim.spawn(function* () {
      for (let i = 0; i < 2; i++) {
        yield* delay(5);
        yield* getPort.get();
      }
    });
    sim.run();
    expect(log).toEqual(["a@0", "b@5", "c@10"]);
    expect([
      fifo.size,
      fifo.used,
      fifo.isFull,
      fifo.isEmpty,
      fifo.canPut(),
      fifo.tryPut("d"),
    ]).toEqual([1, 1, true, false, false, false]);
    fifo.flush();
    expect([puts, gets, fifo.isEmpty]).toEqual([[..."abc"], [..."abc"], true]);
  });

  it("serves waiters by arrival, and lets no tryGet overtake one (TLM-6)", () => {
    const [sim, fifo] = [new Simulation(), new tlm.TlmFifo("fifo", undefined, 0)];
    const waiters = [fifo.peek(), fifo.get(), fifo.get()].map((task) => sim.spawn(task));
    sim.run();
    for (const item of "abc") fifo.tryPut(item);
    expect([fifo.canGet(), fifo.tryGet(), fifo.canPeek(), fifo.tryPeek(), fifo.isFull]).toEqual([
      false,
      undefined,
      true,
      "a",
      false,
    ]);
    sim.run();
    expect([...waiters.map(({ result }) => result), fifo.tryGet()]).toEqual([..."aabc"]);
  });

  it("gives the item to the next waiter when the first is killed (TLM-6, ENV-1)", () => {
    const [sim, fifo] = [new Simulation(), new tlm.TlmFifo("fifo", { fullName: "env" })];
    const [first, second] = [sim.spawn(fifo.get()), sim.spawn(fifo.get())];
    sim.run();
    expect(sim.describeWaits()).toContain("waits for an item from env.fifo");
    fifo.tryPut("item");
    first.kill();
    sim.run();
    expect(second.result).toBe("item");
  });

  it("as an analysis FIFO takes any number of writes (TLM-6)", () => {
    const [port, fifo] = [new tlm.AnalysisPort("ap"), new tlm.TlmAnalysisFifo("fifo")];
    port.connect(fifo.analysisExport);
    for (let i = 0; i < 100; i++) port.write(i);
    expect([fifo.used, fifo.tryGet()]).toEqual([100, 0]);
  });
});

function doubler(sim, channel) {
  const port = new tlm.BlockingSlavePort("slave");
  port.connect(channel.slaveExport);
  sim.spawn(function* () {
    for (;;) {
      const request = yield* port.get();
      yield* delay(3);
      yield* port.put(2 * request);
    }
  });
}

describe("channels", () => {
  it("carry requests one way and responses the other, and publish both (TLM-7)", () => {
    const [sim, channel] = [new Simulation(), new tlm.TlmReqRspChannel("channel")];
    const [requests, responses] = [heard(channel.requestAp), heard(channel.responseAp)];
    doubler(sim, channel);
    const master = sim.spawn(function* () {
      yield* channel.masterExport.put(1);
      const first = yield* channel.getPeekResponseExport.get();
      yield* channel.putRequestExport.put(5);
      return [first, yield* channel.masterExport.peek()];
    });
    sim.run();
    expect([master.result, requests, responses]).toEqual([
      [2, 10],
      [1, 5],
      [2, 10],
    ]);
    expect([channel.putResponseExport.canPut(), channel.getPeekRequestExport.canGet()]).toEqual([
      false,
      false,
    ]);
  });

  it("give each transport its own response, even after another was killed (TLM-7, ENV-1)", () => {
    const [sim, channel] = [new Simulation(), new tlm.TlmTransportChannel("channel")];
    doubler(sim, channel);
    const callers = [1, 2, 3].map((n) => sim.spawn(channel.transportExport.transport(n)));
    sim.run({ until: 1 });
    callers[0].kill();
    sim.run();
    expect(callers.map(({ result }) => result)).toEqual([undefined, 4, 6]);
  });

  it("leave no request queued by a failed nbTransport (TLM-7)", () => {
    const channel = new tlm.TlmTransportChannel("channel");
    expect([channel.transportExport.nbTransport(1), channel.slaveExport.canGet()]).toEqual([
      undefined,
      false,
    ]);
    channel.slaveExport.tryPut("ready");
    expect([channel.transportExport.nbTransport(2), channel.slaveExport.tryGet()]).toEqual([
      "ready",
      2,
    ]);
  });
});
