export * from "@ovm-ts/regress";
