export * from "@ovm-ts/coverage";
