// OVM's names for every family, form and role. Each is a class, and the type of its instances.
// Where there are two type arguments, A is the request and B the response.
import type { Export, Imp, Port } from "./connector-types.ts";
import { family } from "./family.ts";
import type { Methods } from "./interfaces.ts";

const blockingPut = family("Blocking", "Put");
export const BlockingPutPort = blockingPut.Port;
export const BlockingPutExport = blockingPut.Export;
export const BlockingPutImp = blockingPut.Imp;
export type BlockingPutPort<T> = Port<Methods<"Blocking", "Put", T, T>>;
export type BlockingPutExport<T> = Export<Methods<"Blocking", "Put", T, T>>;
export type BlockingPutImp<T> = Imp<Methods<"Blocking", "Put", T, T>>;

const nonblockingPut = family("Nonblocking", "Put");
export const NonblockingPutPort = nonblockingPut.Port;
export const NonblockingPutExport = nonblockingPut.Export;
export const NonblockingPutImp = nonblockingPut.Imp;
export type NonblockingPutPort<T> = Port<Methods<"Nonblocking", "Put", T, T>>;
export type NonblockingPutExport<T> = Export<Methods<"Nonblocking", "Put", T, T>>;
export type NonblockingPutImp<T> = Imp<Methods<"Nonblocking", "Put", T, T>>;

const put = family("", "Put");
export const PutPort = put.Port;
export const PutExport = put.Export;
export const PutImp = put.Imp;
export type PutPort<T> = Port<Methods<"", "Put", T, T>>;
export type PutExport<T> = Export<Methods<"", "Put", T, T>>;
export type PutImp<T> = Imp<Methods<"", "Put", T, T>>;

const blockingGet = family("Blocking", "Get");
export const BlockingGetPort = blockingGet.Port;
export const BlockingGetExport = blockingGet.Export;
export const BlockingGetImp = blockingGet.Imp;
export type BlockingGetPort<T> = Port<Methods<"Blocking", "Get", T, T>>;
export type BlockingGetExport<T> = Export<Methods<"Blocking", "Get", T, T>>;
export type BlockingGetImp<T> = Imp<Methods<"Blocking", "Get", T, T>>;

const nonblockingGet = family("Nonblocking", "Get");
export const NonblockingGetPort = nonblockingGet.Port;
export const NonblockingGetExport = nonblockingGet.Export;
export const NonblockingGetImp = nonblockingGet.Imp;
export type NonblockingGetPort<T> = Port<Methods<"Nonblocking", "Get", T, T>>;
export type NonblockingGetExport<T> = Export<Methods<"Nonblocking", "Get", T, T>>;
export type NonblockingGetImp<T> = Imp<Methods<"Nonblocking", "Get", T, T>>;

const get = family("", "Get");
export const GetPort = get.Port;
export const GetExport = get.Export;
export const GetImp = get.Imp;
export type GetPort<T> = Port<Methods<"", "Get", T, T>>;
export type GetExport<T> = Export<Methods<"", "Get", T, T>>;
export type GetImp<T> = Imp<Methods<"", "Get", T, T>>;

const blockingPeek = family("Blocking", "Peek");
export const BlockingPeekPort = blockingPeek.Port;
export const BlockingPeekExport = blockingPeek.Export;
export const BlockingPeekImp = blockingPeek.Imp;
export type BlockingPeekPort<T> = Port<Methods<"Blocking", "Peek", T, T>>;
export type BlockingPeekExport<T> = Export<Methods<"Blocking", "Peek", T, T>>;
export type BlockingPeekImp<T> = Imp<Methods<"Blocking", "Peek", T, T>>;

const nonblockingPeek = family("Nonblocking", "Peek");
export const NonblockingPeekPort = nonblockingPeek.Port;
export const NonblockingPeekExport = nonblockingPeek.Export;
export const NonblockingPeekImp = nonblockingPeek.Imp;
export type NonblockingPeekPort<T> = Port<Methods<"Nonblocking", "Peek", T, T>>;
export type NonblockingPeekExport<T> = Export<Methods<"Nonblocking", "Peek", T, T>>;
export type NonblockingPeekImp<T> = Imp<Methods<"Nonblocking", "Peek", T, T>>;

const peek = family("", "Peek");
export const PeekPort = peek.Port;
export const PeekExport = peek.Export;
export const PeekImp = peek.Imp;
export type PeekPort<T> = Port<Methods<"", "Peek", T, T>>;
export type PeekExport<T> = Export<Methods<"", "Peek", T, T>>;
export type PeekImp<T> = Imp<Methods<"", "Peek", T, T>>;

const blockingGetPeek = family("Blocking", "GetPeek");
export const BlockingGetPeekPort = blockingGetPeek.Port;
export const BlockingGetPeekExport = blockingGetPeek.Export;
export const BlockingGetPeekImp = blockingGetPeek.Imp;
export type BlockingGetPeekPort<T> = Port<Methods<"Blocking", "GetPeek", T, T>>;
export type BlockingGetPeekExport<T> = Export<Methods<"Blocking", "GetPeek", T, T>>;
export type BlockingGetPeekImp<T> = Imp<Methods<"Blocking", "GetPeek", T, T>>;

const nonblockingGetPeek = family("Nonblocking", "GetPeek");
export const NonblockingGetPeekPort = nonblockingGetPeek.Port;
export const NonblockingGetPeekExport = nonblockingGetPeek.Export;
export const NonblockingGetPeekImp = nonblockingGetPeek.Imp;
export type NonblockingGetPeekPort<T> = Port<Methods<"Nonblocking", "GetPeek", T, T>>;
export type NonblockingGetPeekExport<T> = Export<Methods<"Nonblocking", "GetPeek", T, T>>;
export type NonblockingGetPeekImp<T> = Imp<Methods<"Nonblocking", "GetPeek", T, T>>;

const getPeek = family("", "GetPeek");
export const GetPeekPort = getPeek.Port;
export const GetPeekExport = getPeek.Export;
export const GetPeekImp = getPeek.Imp;
export type GetPeekPort<T> = Port<Methods<"", "GetPeek", T, T>>;
export type GetPeekExport<T> = Export<Methods<"", "GetPeek", T, T>>;
export type GetPeekImp<T> = Imp<Methods<"", "GetPeek", T, T>>;

const blockingMaster = family("Blocking", "Master");
export const BlockingMasterPort = blockingMaster.Port;
export const BlockingMasterExport = blockingMaster.Export;
export const BlockingMasterImp = blockingMaster.Imp;
export type BlockingMasterPort<A, B = A> = Port<Methods<"Blocking", "Master", A, B>>;
export type BlockingMasterExport<A, B = A> = Export<Methods<"Blocking", "Master", A, B>>;
export type BlockingMasterImp<A, B = A> = Imp<Methods<"Blocking", "Master", A, B>>;

const nonblockingMaster = family("Nonblocking", "Master");
export const NonblockingMasterPort = nonblockingMaster.Port;
export const NonblockingMasterExport = nonblockingMaster.Export;
export const NonblockingMasterImp = nonblockingMaster.Imp;
export type NonblockingMasterPort<A, B = A> = Port<Methods<"Nonblocking", "Master", A, B>>;
export type NonblockingMasterExport<A, B = A> = Export<Methods<"Nonblocking", "Master", A, B>>;
export type NonblockingMasterImp<A, B = A> = Imp<Methods<"Nonblocking", "Master", A, B>>;

const master = family("", "Master");
export const MasterPort = master.Port;
export const MasterExport = master.Export;
export const MasterImp = master.Imp;
export type MasterPort<A, B = A> = Port<Methods<"", "Master", A, B>>;
export type MasterExport<A, B = A> = Export<Methods<"", "Master", A, B>>;
export type MasterImp<A, B = A> = Imp<Methods<"", "Master", A, B>>;

const blockingSlave = family("Blocking", "Slave");
export const BlockingSlavePort = blockingSlave.Port;
export const BlockingSlaveExport = blockingSlave.Export;
export const BlockingSlaveImp = blockingSlave.Imp;
export type BlockingSlavePort<A, B = A> = Port<Methods<"Blocking", "Slave", A, B>>;
export type BlockingSlaveExport<A, B = A> = Export<Methods<"Blocking", "Slave", A, B>>;
export type BlockingSlaveImp<A, B = A> = Imp<Methods<"Blocking", "Slave", A, B>>;

const nonblockingSlave = family("Nonblocking", "Slave");
export const NonblockingSlavePort = nonblockingSlave.Port;
export const NonblockingSlaveExport = nonblockingSlave.Export;
export const NonblockingSlaveImp = nonblockingSlave.Imp;
export type NonblockingSlavePort<A, B = A> = Port<Methods<"Nonblocking", "Slave", A, B>>;
export type NonblockingSlaveExport<A, B = A> = Export<Methods<"Nonblocking", "Slave", A, B>>;
export type NonblockingSlaveImp<A, B = A> = Imp<Methods<"Nonblocking", "Slave", A, B>>;

const slave = family("", "Slave");
export const SlavePort = slave.Port;
export const SlaveExport = slave.Export;
export const SlaveImp = slave.Imp;
export type SlavePort<A, B = A> = Port<Methods<"", "Slave", A, B>>;
export type SlaveExport<A, B = A> = Export<Methods<"", "Slave", A, B>>;
export type SlaveImp<A, B = A> = Imp<Methods<"", "Slave", A, B>>;

const blockingTransport = family("Blocking", "Transport");
export const BlockingTransportPort = blockingTransport.Port;
export const BlockingTransportExport = blockingTransport.Export;
export const BlockingTransportImp = blockingTransport.Imp;
export type BlockingTransportPort<A, B = A> = Port<Methods<"Blocking", "Transport", A, B>>;
export type BlockingTransportExport<A, B = A> = Export<Methods<"Blocking", "Transport", A, B>>;
export type BlockingTransportImp<A, B = A> = Imp<Methods<"Blocking", "Transport", A, B>>;

const nonblockingTransport = family("Nonblocking", "Transport");
export const NonblockingTransportPort = nonblockingTransport.Port;
export const NonblockingTransportExport = nonblockingTransport.Export;
export const NonblockingTransportImp = nonblockingTransport.Imp;
export type NonblockingTransportPort<A, B = A> = Port<Methods<"Nonblocking", "Transport", A, B>>;
export type NonblockingTransportExport<A, B = A> = Export<
  Methods<"Nonblocking", "Transport", A, B>
>;
export type NonblockingTransportImp<A, B = A> = Imp<Methods<"Nonblocking", "Transport", A, B>>;

const transport = family("", "Transport");
export const TransportPort = transport.Port;
export const TransportExport = transport.Export;
export const TransportImp = transport.Imp;
export type TransportPort<A, B = A> = Port<Methods<"", "Transport", A, B>>;
export type TransportExport<A, B = A> = Export<Methods<"", "Transport", A, B>>;
export type TransportImp<A, B = A> = Imp<Methods<"", "Transport", A, B>>;
