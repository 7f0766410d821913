import { SimulationLocal, type RandomStream, type Simulation } from "@ovm-ts/kernel";

const streams = new SimulationLocal("seedStream()", () => new Map<string, RandomStream>());

/**
 * The source of streams for objects of one type and full name. Give each such object the next
 * `fork()`: its stream then depends on the seed, the two names and how many came before it, and
 * on nothing else in the testbench. The result may be kept for as long as the simulation lasts.
 */
export function seedStream(
  typeName: string,
  fullName: string,
  simulation: Simulation,
): RandomStream {
  const known = streams.get(simulation);
  const key = `${typeName}\n${fullName}`;
  let stream = known.get(key);
  if (stream === undefined) known.set(key, (stream = simulation.random.derive(typeName, fullName)));
  return stream;
}
