import type { Task } from "@ovm-ts/kernel";

// The members are properties rather than methods, because TypeScript checks only those strictly.

export interface BlockingPut<T> {
  put: (item: T) => Task;
}

export interface NonblockingPut<T> {
  tryPut: (item: T) => boolean;
  canPut: () => boolean;
}

export interface BlockingGet<T> {
  get: () => Task<T>;
}

export interface NonblockingGet<T> {
  /** Gives undefined if there is no item to take. */
  tryGet: () => T | undefined;
  canGet: () => boolean;
}

export interface BlockingPeek<T> {
  peek: () => Task<T>;
}

export interface NonblockingPeek<T> {
  /** Gives undefined if there is no item to see. */
  tryPeek: () => T | undefined;
  canPeek: () => boolean;
}

export interface BlockingTransport<Request, Response> {
  transport: (request: Request) => Task<Response>;
}

export interface NonblockingTransport<Request, Response> {
  /** Gives undefined if the request cannot be answered at once. */
  nbTransport: (request: Request) => Response | undefined;
}

export interface Analysis<T> {
  write: (item: T) => void;
}

/** Marks master and slave connectors, which accept only their own family. */
export interface Side<S extends "master" | "slave"> {
  readonly side: S;
}

interface Blocking<A, B> {
  Put: BlockingPut<A>;
  Get: BlockingGet<A>;
  Peek: BlockingPeek<A>;
  GetPeek: BlockingGet<A> & BlockingPeek<A>;
  Master: BlockingPut<A> & BlockingGet<B> & BlockingPeek<B> & Side<"master">;
  Slave: BlockingPut<B> & BlockingGet<A> & BlockingPeek<A> & Side<"slave">;
  Transport: BlockingTransport<A, B>;
}

interface Nonblocking<A, B> {
  Put: NonblockingPut<A>;
  Get: NonblockingGet<A>;
  Peek: NonblockingPeek<A>;
  GetPeek: NonblockingGet<A> & NonblockingPeek<A>;
  Master: NonblockingPut<A> & NonblockingGet<B> & NonblockingPeek<B> & Side<"master">;
  Slave: NonblockingPut<B> & NonblockingGet<A> & NonblockingPeek<A> & Side<"slave">;
  Transport: NonblockingTransport<A, B>;
}

export type Family = keyof Blocking<never, never>;

/** The empty form is the combined one. */
export type Form = "Blocking" | "Nonblocking" | "";

/** The methods of one family in one form. `A` is the item or request, and `B` the response. */
export type Methods<F extends Form, K extends Family, A, B> = F extends "Blocking"
  ? Blocking<A, B>[K]
  : F extends "Nonblocking"
    ? Nonblocking<A, B>[K]
    : Blocking<A, B>[K] & Nonblocking<A, B>[K];
