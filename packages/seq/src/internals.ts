// The members that only this package uses have symbols for keys, which no field of a user's can hide.

export const RUNNER = Symbol("runner");
export const ARBITER = Symbol("arbiter");
export const HANDSHAKE = Symbol("handshake");
export const LIBRARY = Symbol("library");
export const LINK = Symbol("link");
export const STAMP = Symbol("stamp");
export const SENDER = Symbol("sender");
export const TARGET = Symbol("target");
export const CHECK_DRIVER = Symbol("check driver");
export const ADMIT_ITEM = Symbol("admit item");
