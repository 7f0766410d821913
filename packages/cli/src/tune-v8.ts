import { setFlagsFromString } from "node:v8";

// Both kinds are for the optimizing compiler alone, and change no result. A testbench spends its time
// in small methods, which V8's budget for inlining runs out on. And V8 does not inline the
// constructors of base classes that have fields unless it leaves the default ones in.
const FLAGS = [
  "--max-inlined-bytecode-size-cumulative=4000",
  "--max-inlined-bytecode-size-absolute=12000",
  "--no-omit-default-ctors",
];

/** V8 complains of a flag that it does not know. These have been tried up to this version. */
const NEWEST_V8 = 14;

let isTuned = false;

/** Makes a long run about a seventh faster. The setting holds for the whole process. */
export function tuneV8(): void {
  if (isTuned || process.env.OVM_TUNE_V8 === "0") return;
  isTuned = true;
  if (parseInt(process.versions.v8) <= NEWEST_V8)
    for (const flag of FLAGS) setFlagsFromString(flag);
}
