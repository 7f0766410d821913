export * from "@ovm-ts/seq";
