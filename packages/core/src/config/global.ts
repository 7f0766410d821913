import { ovmTop, type Component } from "../components/component.ts";
import { storeSetting, type ConfigField, type PlainSetting, type TypedSetting } from "./access.ts";

/** Like a component's `setConfig`, from the root: `inst` is a full name, and outranks components. */
export function setConfig<C extends Component, K extends ConfigField<C>>(
  ...setting: TypedSetting<C, K>
): void;
export function setConfig(...setting: PlainSetting): void;
export function setConfig(...setting: unknown[]): void {
  storeSetting(ovmTop(), setting);
}

export function setConfigInt(inst: string, field: string, value: number | bigint | boolean): void {
  ovmTop().setConfigInt(inst, field, value);
}

export function setConfigString(inst: string, field: string, value: string): void {
  ovmTop().setConfigString(inst, field, value);
}

export function setConfigObject(
  inst: string,
  field: string,
  value: object | null,
  clone = true,
): void {
  ovmTop().setConfigObject(inst, field, value, clone);
}
