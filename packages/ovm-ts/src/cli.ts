export * from "@ovm-ts/cli";
