export * from "./analysis/index.ts";
export * from "./components/index.ts";
export * from "./objects/index.ts";
export * from "./recording/index.ts";
export * from "./sync/index.ts";
