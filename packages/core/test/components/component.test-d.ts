import { Agent, Component, Env, OvmObject, runTest, setConfig, Test } from "@ovm-ts/core";
import { expectTypeOf } from "vitest";

class Bus {
  width = 8;
}
class Packet extends OvmObject {
  length = 0;
}
class ShortPacket extends Packet {}

// The names that testbenches like to use are free.
class BusEnv extends Env {
  numMasters = 1;
  vif!: Bus;
  env = 0;
  monitor = 0;
  driver = 0;
  config = 0;
  count = 0;
  status = 0;
  size = 0;
  id = 0;
  error = 0;
  state = 0;
  phase = 0;
  process = 0;
  factory = 0;
}

class WithConstructor extends Agent {
  constructor(name: string, parent: Component) {
    super(name, parent);
  }
}

abstract class Unfinished extends Component {}

declare const test: Test;

expectTypeOf(BusEnv.create("env", test)).toEqualTypeOf<BusEnv>();
expectTypeOf(WithConstructor.create("agent", test)).toEqualTypeOf<WithConstructor>();
expectTypeOf(test.createObject(Packet, "p")).toEqualTypeOf<Packet>();
expectTypeOf(test.requireConfig("vif", Bus)).toEqualTypeOf<Bus>();
// @ts-expect-error The parent is missing.
BusEnv.create("env");
// @ts-expect-error It is abstract.
Unfinished.create("x", test);

test.setConfig("env", "anything", 2);
test.setConfig(BusEnv, "env", "numMasters", 2);
test.setConfig(Agent, "*", "isActive", "PASSIVE");
setConfig(BusEnv, "*", "vif", new Bus());
// @ts-expect-error The field is misspelt.
test.setConfig(BusEnv, "env", "numMaster", 2);
// @ts-expect-error The value is of the wrong type.
test.setConfig(BusEnv, "env", "numMasters", "2");
// @ts-expect-error The label is misspelt.
setConfig(Agent, "*", "isActive", "PASIVE");
// @ts-expect-error It is Component's own.
test.setConfig(BusEnv, "env", "fullName", "x");

test.setTypeOverride(Packet, ShortPacket);
test.setTypeOverride("packet", "short_packet");
// @ts-expect-error It is no subclass.
test.setTypeOverride(Packet, BusEnv);
// @ts-expect-error It is no subclass.
test.setInstOverride("*", BusEnv, Env);
// @ts-expect-error It is no component.
runTest(Packet);
