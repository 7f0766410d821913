// Wrong connections do not compile (TLM-1, TLM-2).
import type { Task } from "@ovm-ts/kernel";
import * as tlm from "@ovm-ts/tlm";
import { expectTypeOf } from "vitest";

class Packet {
  length = 0;
}
class LongPacket extends Packet {
  checksum = 0;
}

const packets = new tlm.TlmFifo<Packet>("packets");
const longPackets = new tlm.TlmFifo<LongPacket>("long");
const channel = new tlm.TlmReqRspChannel<Packet>("channel");

new tlm.BlockingPutPort<Packet>("p").connect(packets.putExport);
new tlm.NonblockingPeekPort<Packet>("p").connect(packets.getPeekExport);
new tlm.BlockingPutPort<Packet>("p").connect(new tlm.PutPort<Packet>("parent"));
new tlm.BlockingPutPort<Packet>("p").connect(channel.masterExport);
new tlm.BlockingMasterPort<Packet>("p").connect(channel.masterExport);
new tlm.PutPort<LongPacket>("p").connect(packets.putExport);
new tlm.GetPort<Packet>("p").connect(longPackets.getPeekExport);

// @ts-expect-error another item type
new tlm.BlockingPutPort<number>("p").connect(packets.putExport);
// @ts-expect-error the consumer needs more than a Packet
new tlm.PutPort<Packet>("p").connect(longPackets.putExport);
// @ts-expect-error the producer gives less than a LongPacket
new tlm.GetPort<LongPacket>("p").connect(packets.getPeekExport);
// @ts-expect-error the subscriber needs more than a Packet
new tlm.AnalysisPort<Packet>("p").connect(new tlm.TlmAnalysisFifo<LongPacket>("f").analysisExport);
// @ts-expect-error another family
new tlm.BlockingGetPort<Packet>("p").connect(packets.putExport);
// @ts-expect-error too few methods
new tlm.PutPort<Packet>("p").connect(new tlm.BlockingPutExport<Packet>("e"));
// @ts-expect-error an export cannot lead to a port
new tlm.PutExport<Packet>("e").connect(new tlm.PutPort<Packet>("p"));
// @ts-expect-error an imp leads nowhere
packets.putExport.connect(packets.putExport);
// @ts-expect-error a master needs a master
new tlm.MasterPort<Packet>("p").connect(channel.slaveExport);
// @ts-expect-error a FIFO is not its export
new tlm.PutPort<Packet>("p").connect(packets);
// @ts-expect-error the owner has no put
new tlm.BlockingPutImp<Packet>("i", { fullName: "owner" });
// @ts-expect-error a blocking port has no tryPut
new tlm.BlockingPutPort<Packet>("p").tryPut(new Packet());

expectTypeOf(new tlm.GetPort<Packet>("p").get).toEqualTypeOf<() => Task<Packet>>();
expectTypeOf(new tlm.SlavePort<Packet, string>("p").put).toEqualTypeOf<(item: string) => Task>();
