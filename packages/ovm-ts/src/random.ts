export * from "@ovm-ts/random";
