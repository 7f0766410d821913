import { currentSimulation, tracked, type Task } from "@ovm-ts/kernel";
import type { AnalysisPort } from "./analysis.ts";
import { TlmContainer } from "./container.ts";
import { GetPeekImp, MasterImp, PutImp, SlaveImp, TransportImp } from "./families.ts";
import { TlmFifo } from "./fifo.ts";
import type { Methods } from "./interfaces.ts";
import type { TlmOwner } from "./owner.ts";

type BothWays<Out, In> = Methods<"", "Put", Out, Out> & Methods<"", "GetPeek", In, In>;

function bothWays<Out, In>(outbound: TlmFifo<Out>, inbound: TlmFifo<In>): BothWays<Out, In> {
  return {
    put: (item) => outbound.put(item),
    tryPut: (item) => outbound.tryPut(item),
    canPut: () => outbound.canPut(),
    get: () => inbound.get(),
    tryGet: () => inbound.tryGet(),
    canGet: () => inbound.canGet(),
    peek: () => inbound.peek(),
    tryPeek: () => inbound.tryPeek(),
    canPeek: () => inbound.canPeek(),
  };
}

/** A FIFO of requests and a FIFO of responses, between a master and a slave. */
export class TlmReqRspChannel<Req, Rsp = Req> extends TlmContainer {
  readonly putRequestExport: PutImp<Req>;
  readonly getPeekRequestExport: GetPeekImp<Req>;
  readonly putResponseExport: PutImp<Rsp>;
  readonly getPeekResponseExport: GetPeekImp<Rsp>;
  readonly masterExport: MasterImp<Req, Rsp>;
  readonly slaveExport: SlaveImp<Req, Rsp>;
  /** Publishes each request as it is put. */
  readonly requestAp: AnalysisPort<Req>;
  /** Publishes each response as it is put. */
  readonly responseAp: AnalysisPort<Rsp>;

  /** A size of 0 is unbounded. */
  constructor(name: string, parent?: TlmOwner, requestSize = 1, responseSize = 1) {
    super(name, parent);
    const requests = new TlmFifo<Req>("request_fifo", this, requestSize);
    const responses = new TlmFifo<Rsp>("response_fifo", this, responseSize);
    this.putRequestExport = new PutImp<Req>("put_request_export", this, requests);
    this.getPeekRequestExport = new GetPeekImp<Req>("get_peek_request_export", this, requests);
    this.putResponseExport = new PutImp<Rsp>("put_response_export", this, responses);
    this.getPeekResponseExport = new GetPeekImp<Rsp>("get_peek_response_export", this, responses);
    this.masterExport = new MasterImp<Req, Rsp>(
      "master_export",
      this,
      bothWays(requests, responses),
    );
    this.slaveExport = new SlaveImp<Req, Rsp>("slave_export", this, bothWays(responses, requests));
    this.requestAp = requests.putAp;
    this.responseAp = responses.putAp;
  }

  get typeName(): string {
    return "tlm_req_rsp_channel";
  }
}

/** A request and response channel in which each request gets exactly one response, in order. */
export class TlmTransportChannel<Req, Rsp = Req> extends TlmReqRspChannel<Req, Rsp> {
  readonly transportExport: TransportImp<Req, Rsp> = new TransportImp<Req, Rsp>(
    "transport_export",
    this,
  );
  #outstanding = 0;

  constructor(name: string, parent?: TlmOwner) {
    super(name, parent);
  }

  override get typeName(): string {
    return "tlm_transport_channel";
  }

  /** Puts the request and waits for its response, which is discarded if the caller is killed. */
  transport(request: Req): Task<Rsp> {
    return tracked("TlmTransportChannel.transport()", this.#transport(request));
  }

  /** Succeeds only if a response is waiting already. Otherwise it queues no request. */
  nbTransport(request: Req): Rsp | undefined {
    const master = this.masterExport;
    if (this.#outstanding > 0 || !master.canGet() || !master.tryPut(request)) return undefined;
    return master.tryGet();
  }

  *#transport(request: Req): Task<Rsp> {
    yield* this.masterExport.put(request);
    this.#outstanding++;
    // Not a child: it must take this response even after a kill, or the next caller would get it.
    const receiver = currentSimulation().spawn(this.masterExport.get());
    receiver.onEnd(() => this.#outstanding--);
    return (yield* receiver.join()) as Rsp;
  }
}
