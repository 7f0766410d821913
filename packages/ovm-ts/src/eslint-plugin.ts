export { default } from "@ovm-ts/eslint-plugin";
