export * from "@ovm-ts/core";
