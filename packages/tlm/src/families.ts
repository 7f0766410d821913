// OVM's names for every family, form and role. Each is a class, and the type of its instances.
import type { Export, Imp, Port } from "./connector-types.ts";
import { family } from "./family.ts";
import type { Methods } from "./interfaces.ts";

export const [BlockingPutPort, BlockingPutExport, BlockingPutImp] = family("Blocking", "Put");
export type BlockingPutPort<T> = Port<Methods<"Blocking", "Put", T, T>>;
export type BlockingPutExport<T> = Export<Methods<"Blocking", "Put", T, T>>;
export type BlockingPutImp<T> = Imp<Methods<"Blocking", "Put", T, T>>;

export const [NonblockingPutPort, NonblockingPutExport, NonblockingPutImp] = family(
  "Nonblocking",
  "Put",
);
export type NonblockingPutPort<T> = Port<Methods<"Nonblocking", "Put", T, T>>;
export type NonblockingPutExport<T> = Export<Methods<"Nonblocking", "Put", T, T>>;
export type NonblockingPutImp<T> = Imp<Methods<"Nonblocking", "Put", T, T>>;

export const [PutPort, PutExport, PutImp] = family("", "Put");
export type PutPort<T> = Port<Methods<"", "Put", T, T>>;
export type PutExport<T> = Export<Methods<"", "Put", T, T>>;
export type PutImp<T> = Imp<Methods<"", "Put", T, T>>;

export const [BlockingGetPort, BlockingGetExport, BlockingGetImp] = family("Blocking", "Get");
export type BlockingGetPort<T> = Port<Methods<"Blocking", "Get", T, T>>;
export type BlockingGetExport<T> = Export<Methods<"Blocking", "Get", T, T>>;
export type BlockingGetImp<T> = Imp<Methods<"Blocking", "Get", T, T>>;

export const [NonblockingGetPort, NonblockingGetExport, NonblockingGetImp] = family(
  "Nonblocking",
  "Get",
);
export type NonblockingGetPort<T> = Port<Methods<"Nonblocking", "Get", T, T>>;
export type NonblockingGetExport<T> = Export<Methods<"Nonblocking", "Get", T, T>>;
export type NonblockingGetImp<T> = Imp<Methods<"Nonblocking", "Get", T, T>>;

export const [GetPort, GetExport, GetImp] = family("", "Get");
export type GetPort<T> = Port<Methods<"", "Get", T, T>>;
export type GetExport<T> = Export<Methods<"", "Get", T, T>>;
export type GetImp<T> = Imp<Methods<"", "Get", T, T>>;

export const [BlockingPeekPort, BlockingPeekExport, BlockingPeekImp] = family("Blocking", "Peek");
export type BlockingPeekPort<T> = Port<Methods<"Blocking", "Peek", T, T>>;
export type BlockingPeekExport<T> = Export<Methods<"Blocking", "Peek", T, T>>;
export type BlockingPeekImp<T> = Imp<Methods<"Blocking", "Peek", T, T>>;

export const [NonblockingPeekPort, NonblockingPeekExport, NonblockingPeekImp] = family(
  "Nonblocking",
  "Peek",
);
export type NonblockingPeekPort<T> = Port<Methods<"Nonblocking", "Peek", T, T>>;
export type NonblockingPeekExport<T> = Export<Methods<"Nonblocking", "Peek", T, T>>;
export type NonblockingPeekImp<T> = Imp<Methods<"Nonblocking", "Peek", T, T>>;

export const [PeekPort, PeekExport, PeekImp] = family("", "Peek");
export type PeekPort<T> = Port<Methods<"", "Peek", T, T>>;
export type PeekExport<T> = Export<Methods<"", "Peek", T, T>>;
export type PeekImp<T> = Imp<Methods<"", "Peek", T, T>>;

export const [BlockingGetPeekPort, BlockingGetPeekExport, BlockingGetPeekImp] = family(
  "Blocking",
  "GetPeek",
);
export type BlockingGetPeekPort<T> = Port<Methods<"Blocking", "GetPeek", T, T>>;
export type BlockingGetPeekExport<T> = Export<Methods<"Blocking", "GetPeek", T, T>>;
export type BlockingGetPeekImp<T> = Imp<Methods<"Blocking", "GetPeek", T, T>>;

export const [NonblockingGetPeekPort, NonblockingGetPeekExport, NonblockingGetPeekImp] = family(
  "Nonblocking",
  "GetPeek",
);
export type NonblockingGetPeekPort<T> = Port<Methods<"Nonblocking", "GetPeek", T, T>>;
export type NonblockingGetPeekExport<T> = Export<Methods<"Nonblocking", "GetPeek", T, T>>;
export type NonblockingGetPeekImp<T> = Imp<Methods<"Nonblocking", "GetPeek", T, T>>;

export const [GetPeekPort, GetPeekExport, GetPeekImp] = family("", "GetPeek");
export type GetPeekPort<T> = Port<Methods<"", "GetPeek", T, T>>;
export type GetPeekExport<T> = Export<Methods<"", "GetPeek", T, T>>;
export type GetPeekImp<T> = Imp<Methods<"", "GetPeek", T, T>>;

export const [BlockingMasterPort, BlockingMasterExport, BlockingMasterImp] = family(
  "Blocking",
  "Master",
);
export type BlockingMasterPort<Req, Rsp = Req> = Port<Methods<"Blocking", "Master", Req, Rsp>>;
export type BlockingMasterExport<Req, Rsp = Req> = Export<Methods<"Blocking", "Master", Req, Rsp>>;
export type BlockingMasterImp<Req, Rsp = Req> = Imp<Methods<"Blocking", "Master", Req, Rsp>>;

export const [NonblockingMasterPort, NonblockingMasterExport, NonblockingMasterImp] = family(
  "Nonblocking",
  "Master",
);
export type NonblockingMasterPort<Req, Rsp = Req> = Port<
  Methods<"Nonblocking", "Master", Req, Rsp>
>;
export type NonblockingMasterExport<Req, Rsp = Req> = Export<
  Methods<"Nonblocking", "Master", Req, Rsp>
>;
export type NonblockingMasterImp<Req, Rsp = Req> = Imp<Methods<"Nonblocking", "Master", Req, Rsp>>;

export const [MasterPort, MasterExport, MasterImp] = family("", "Master");
export type MasterPort<Req, Rsp = Req> = Port<Methods<"", "Master", Req, Rsp>>;
export type MasterExport<Req, Rsp = Req> = Export<Methods<"", "Master", Req, Rsp>>;
export type MasterImp<Req, Rsp = Req> = Imp<Methods<"", "Master", Req, Rsp>>;

export const [BlockingSlavePort, BlockingSlaveExport, BlockingSlaveImp] = family(
  "Blocking",
  "Slave",
);
export type BlockingSlavePort<Req, Rsp = Req> = Port<Methods<"Blocking", "Slave", Req, Rsp>>;
export type BlockingSlaveExport<Req, Rsp = Req> = Export<Methods<"Blocking", "Slave", Req, Rsp>>;
export type BlockingSlaveImp<Req, Rsp = Req> = Imp<Methods<"Blocking", "Slave", Req, Rsp>>;

export const [NonblockingSlavePort, NonblockingSlaveExport, NonblockingSlaveImp] = family(
  "Nonblocking",
  "Slave",
);
export type NonblockingSlavePort<Req, Rsp = Req> = Port<Methods<"Nonblocking", "Slave", Req, Rsp>>;
export type NonblockingSlaveExport<Req, Rsp = Req> = Export<
  Methods<"Nonblocking", "Slave", Req, Rsp>
>;
export type NonblockingSlaveImp<Req, Rsp = Req> = Imp<Methods<"Nonblocking", "Slave", Req, Rsp>>;

export const [SlavePort, SlaveExport, SlaveImp] = family("", "Slave");
export type SlavePort<Req, Rsp = Req> = Port<Methods<"", "Slave", Req, Rsp>>;
export type SlaveExport<Req, Rsp = Req> = Export<Methods<"", "Slave", Req, Rsp>>;
export type SlaveImp<Req, Rsp = Req> = Imp<Methods<"", "Slave", Req, Rsp>>;

export const [BlockingTransportPort, BlockingTransportExport, BlockingTransportImp] = family(
  "Blocking",
  "Transport",
);
export type BlockingTransportPort<Req, Rsp = Req> = Port<
  Methods<"Blocking", "Transport", Req, Rsp>
>;
export type BlockingTransportExport<Req, Rsp = Req> = Export<
  Methods<"Blocking", "Transport", Req, Rsp>
>;
export type BlockingTransportImp<Req, Rsp = Req> = Imp<Methods<"Blocking", "Transport", Req, Rsp>>;

export const [NonblockingTransportPort, NonblockingTransportExport, NonblockingTransportImp] =
  family("Nonblocking", "Transport");
export type NonblockingTransportPort<Req, Rsp = Req> = Port<
  Methods<"Nonblocking", "Transport", Req, Rsp>
>;
export type NonblockingTransportExport<Req, Rsp = Req> = Export<
  Methods<"Nonblocking", "Transport", Req, Rsp>
>;
export type NonblockingTransportImp<Req, Rsp = Req> = Imp<
  Methods<"Nonblocking", "Transport", Req, Rsp>
>;

export const [TransportPort, TransportExport, TransportImp] = family("", "Transport");
export type TransportPort<Req, Rsp = Req> = Port<Methods<"", "Transport", Req, Rsp>>;
export type TransportExport<Req, Rsp = Req> = Export<Methods<"", "Transport", Req, Rsp>>;
export type TransportImp<Req, Rsp = Req> = Imp<Methods<"", "Transport", Req, Rsp>>;
