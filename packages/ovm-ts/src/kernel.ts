export * from "@ovm-ts/kernel";
