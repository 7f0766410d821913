export * from "@ovm-ts/hdl";
