import { runBench, type Bench, type RunBenchOptions } from "@ovm-ts/cli";
import demo from "../bench.ts";
import { randomTests } from "../random-tests.ts";

export const randomTestNames = randomTests.map(({ prototype }) => prototype.typeName);

export async function run(options: RunBenchOptions, bench: Bench = demo) {
  const lines: string[] = [];
  const result = await runBench(bench, { ...options, output: (line) => lines.push(line) });
  const log = lines.join("\n");
  const transfers = [...log.matchAll(/ \[TRANSFER\] (.*)/g)].map(([, text]) => text!);
  const scoreboard = /\[SCOREBOARD\] Bytes.*/.exec(log)?.[0].match(/\d+/g)?.join("/");
  return { ...result, log, transfers, scoreboard };
}
