import { basename, relative } from "node:path";
import { portListSource, type PortInfo, type PortList } from "@ovm-ts/hdl";
import { canonicalName } from "@ovm-ts/kernel";
import { SequenceItem } from "@ovm-ts/seq";
import { ourDependencies, TOOLS } from "./dependencies.ts";
import { describeRoles, guessRoles, type PortRoles } from "./port-roles.ts";
import type { UserDesign } from "./read-design.ts";
import type { Scaffold } from "./scaffold.ts";
import { literal, renderTemplates, type Values } from "./templates.ts";

const isIdentifier = (name: string): boolean => /^[A-Za-z_$][\w$]*$/.test(name);

const portOf = (name: string): string =>
  isIdentifier(name) ? `dut.${name}` : `dut[${literal(name)}]`;

/** A field name for each input: the port's own, unless it is no identifier or is taken. */
function fieldNames(inputs: readonly string[]): string[] {
  const item = new SequenceItem();
  const taken = new Set<string>();
  return inputs.map((port) => {
    let name = port.replace(/[^\w$]/g, "_").replace(/^(?=\d)/, "in_");
    while (name in item || taken.has(canonicalName(name))) name += "_in";
    taken.add(canonicalName(name));
    return name;
  });
}

const fieldType = ({ width, signed }: PortInfo): string => `${signed ? "int" : "uint"}(${width})`;

function stimulusValues(ports: PortList, { inputs }: PortRoles): Values {
  const names = fieldNames(inputs);
  const fields = inputs.map((port, i) => ({ port, name: names[i]!, ...ports[port]! }));
  const words = new Set(fields.flatMap(({ signed }) => ["rand", signed ? "int" : "uint"]));
  return {
    randomImport:
      words.size > 0 ? [`import { ${[...words].sort().join(", ")} } from "ovm-ts/random";`] : [],
    properties: fields.map(({ name, width }) => `${name} = ${width > 32 ? "0n" : "0"};`),
    fields: fields.map((field) => `${field.name}: rand(${fieldType(field)}),`),
    exampleField: names[0] ?? "data",
    drives: fields.map(({ port, name }) => `pins.${portOf(port)}.set(item.${name});`),
    takeItem: `${fields.length > 0 ? "const item = " : ""}yield* this.seqItemPort.getNextItem();`,
  };
}

function benchValues({ clocks, resets, inputs }: PortRoles): Values {
  const [main, ...others] = clocks.map(portOf);
  return {
    clock: main ?? `sim.signal("clk")`,
    otherClocks: others.map((other) => `sim.spawn(clock(${other}, PERIOD));`),
    holdInputs: inputs.map((name) => `${portOf(name)}.set(0);`),
    assertResets: resets.map(({ name, activeLevel }) => `${portOf(name)}.set(${activeLevel});`),
    releaseResets: resets.map(
      ({ name, activeLevel }) => `${portOf(name)}.set(${1 - activeLevel});`,
    ),
  };
}

function designOptions(design: UserDesign, folder: string): string[] {
  const paths = (["sources", "fileLists", "includeDirs"] as const)
    .filter((key) => design[key].length > 0)
    .map((key) => {
      const list = design[key].map((path) => literal(relative(folder, path) || "."));
      return `  ${key}: [${list.join(", ")}],`;
    });
  const parameters = Object.entries(design.parameters).map(([name, value]) => {
    const text = typeof value === "string" ? literal(value) : String(value);
    return `${isIdentifier(name) ? name : literal(name)}: ${text}${typeof value === "bigint" ? "n" : ""}`;
  });
  return [
    ...["rtl: {", `  top: ${literal(design.top)},`, ...paths, "},"],
    ...(parameters.length > 0 ? [`parameters: { ${parameters.join(", ")} },`] : []),
    `simulator: "${design.simulator}",`,
  ];
}

/** Stands in for the user's design. Its model lets the project run with no simulator. */
const STARTER = {
  top: "accumulator",
  ports: {
    clk: { direction: "input", width: 1 },
    rst: { direction: "input", width: 1 },
    add: { direction: "input", width: 1 },
    amount: { direction: "input", width: 8 },
    total: { direction: "output", width: 16 },
  },
  options: ['rtl: { top: "accumulator", sources: ["rtl/accumulator.v"] },', "model: accumulator,"],
} as const;

function packageName(folder: string): string {
  const words =
    basename(folder)
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return words.join("-") || "testbench";
}

/** A testbench in `folder` for `design`, or else for a small design that comes with it. */
export function projectScaffold(folder: string, design: UserDesign | undefined): Scaffold {
  const { top, ports } = design ?? STARTER;
  const roles = guessRoles(ports);
  const values = {
    ...benchValues(roles),
    ...stimulusValues(ports, roles),
    modelImport: design ? [] : ['import { accumulator } from "./model.ts";'],
    designOptions: design ? designOptions(design, folder) : STARTER.options,
    controlOutputs: roles.controlOutputs.map((name) => `${literal(name)},`),
    dataOutputs: roles.dataOutputs.map((name) => `${literal(name)},`),
  };
  return {
    folder,
    sources: {
      "ports.ts": portListSource(top, ports),
      ...renderTemplates("project", values),
      ...(design ? {} : renderTemplates("starter")),
    },
    settings: {},
    manifest: {
      name: packageName(folder),
      private: true,
      type: "module",
      scripts: {
        test: "ovm run bench.ts",
        regress: "ovm regress bench.ts --seeds 20",
        check: "tsc && eslint .",
      },
      devDependencies: { ...ourDependencies(folder), ...TOOLS },
    },
    notes: [
      `${top} has ${Object.keys(ports).length} ports. ${describeRoles(roles)}`,
      ...(design ? ["These are guesses from the names. If one is wrong, edit bench.ts."] : []),
    ],
    firstCommand: "npx ovm run bench.ts",
  };
}
