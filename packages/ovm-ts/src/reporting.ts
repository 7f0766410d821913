export * from "@ovm-ts/reporting";
