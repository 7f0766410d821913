export * from "@ovm-ts/assertions";
