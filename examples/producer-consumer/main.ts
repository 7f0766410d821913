import { currentRandom, delay, Simulation, type Task } from "@ovm-ts/kernel";
import { AnalysisImp, BlockingGetPort, BlockingPutPort, TlmFifo } from "@ovm-ts/tlm";

interface Packet {
  id: number;
  payload: number;
}

class Producer {
  readonly fullName = "producer";
  readonly out: BlockingPutPort<Packet> = new BlockingPutPort("out", this);

  *run(count: number): Task {
    for (let id = 0; id < count; id++) {
      yield* this.out.put({ id, payload: currentRandom().below(256) });
      yield* delay(10);
    }
  }
}

class Consumer {
  readonly fullName = "consumer";
  readonly in: BlockingGetPort<Packet> = new BlockingGetPort("in", this);

  *run(count: number): Task {
    for (let i = 0; i < count; i++) {
      const { id, payload } = yield* this.in.get();
      log(`got packet ${id} with payload ${payload}`);
      // Slower than the producer, so the FIFO fills and holds the producer back.
      yield* delay(30);
    }
  }
}

const sim = new Simulation({ seed: 1 });
const log = (text: string): void => console.log(`${String(sim.now).padStart(3)} ns: ${text}`);

const producer = new Producer();
const consumer = new Consumer();
const fifo = new TlmFifo<Packet>("fifo", undefined, 2);
producer.out.connect(fifo.putExport);
consumer.in.connect(fifo.getPeekExport);
fifo.putAp.connect(
  new AnalysisImp<Packet>("tap", undefined, { write: ({ id }) => log(`put packet ${id}`) }),
);

sim.spawn(producer.run(6), { name: "producer" });
// Running until a process ends turns a hang into an error that says who waits on what.
sim.run({ until: sim.spawn(consumer.run(6), { name: "consumer" }) });
