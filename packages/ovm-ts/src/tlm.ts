export * from "@ovm-ts/tlm";
