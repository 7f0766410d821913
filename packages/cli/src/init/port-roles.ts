import type { PortList } from "@ovm-ts/hdl";

export interface Reset {
  readonly name: string;
  readonly activeLevel: 0 | 1;
}

/** What each port is for, as far as its name tells. An inout has no role. */
export interface PortRoles {
  readonly clocks: readonly string[];
  readonly resets: readonly Reset[];
  readonly inputs: readonly string[];
  readonly controlOutputs: readonly string[];
  /** These are often left out of a reset, and rightly so. */
  readonly dataOutputs: readonly string[];
}

const CLOCK = /^([a-z]{0,3}clk|clock)(in?|\d+\w*)?$/;
const RESET =
  /^(a?n|not)?(?:[a-z]{0,2}reset|(?:[a-z]|sys|por|wr|rd|hw|sw|tx|rx)?rst)(ni?|b|l)?(?:i|in|\d+)?$/;
const ACTIVE_LOW = /^(n|ni|b|l|low)$/;
/** Words that make `clk_en` and `reset_done` ordinary inputs. */
const NOT_ITSELF = /^(en|ena|enable|sel|div|gate|valid|done|req|ack|cnt|count|val|value|mode|pol)$/;

const PAYLOAD = /(data|dout|last|user|keep|strb|parity)(_o|_out)?$/i;

function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])(?=[a-z]{2})/g, "$1_$2")
    .toLowerCase()
    .split(/[^a-z\d]+/);
}

function asReset(name: string): Reset[] {
  const words = wordsOf(name);
  const match = words.map((word) => RESET.exec(word)).find((found) => found !== null);
  if (match === undefined) return [];
  const marks = [...words.slice(words.indexOf(match[0]) + 1), ...words.filter((w) => w === "n")];
  const isLow = (match[1] ?? match[2]) !== undefined || marks.some((w) => ACTIVE_LOW.test(w));
  return [{ name, activeLevel: isLow ? 0 : 1 }];
}

export function guessRoles(ports: PortList): PortRoles {
  const named = (direction: string): string[] =>
    Object.keys(ports).filter((name) => ports[name]!.direction === direction);
  const controls = named("input").filter(
    (name) => ports[name]!.width === 1 && !wordsOf(name).some((word) => NOT_ITSELF.test(word)),
  );
  const resets = controls.flatMap(asReset);
  const isReset = (name: string): boolean => resets.some((reset) => reset.name === name);
  const clocks = controls.filter(
    (name) => !isReset(name) && wordsOf(name).some((word) => CLOCK.test(word)),
  );
  const inputs = named("input").filter((name) => !clocks.includes(name) && !isReset(name));
  const outputs = named("output");
  const dataOutputs = outputs.filter((name) => ports[name]!.width > 1 || PAYLOAD.test(name));
  const controlOutputs = outputs.filter((name) => !dataOutputs.includes(name));
  return { clocks, resets, inputs, controlOutputs, dataOutputs };
}

/** For the user to check, since these are guesses. */
export function describeRoles({ clocks, resets }: PortRoles): string {
  const levels = resets.map(
    ({ name, activeLevel }) => `${name} (active ${activeLevel === 1 ? "high" : "low"})`,
  );
  return `Clock: ${clocks.join(", ") || "none"}. Reset: ${levels.join(", ") || "none"}.`;
}
