export interface SourceLocation {
  readonly file: string;
  readonly line: number;
}

const layers = "kernel|tlm|reporting|random|coverage|assertions|core|seq|hdl|regress|cli";
const installedLayer = new RegExp(`/node_modules/(@ovm-ts/(${layers})|ovm-ts)/`);
const siblingLayer = new RegExp(`^(${layers})/(src|dist|bin)/`);

function toPath(url: string): string {
  return url.startsWith("file://") ? decodeURIComponent(url.slice("file://".length)) : url;
}

// Where the layers stand side by side when they are linked rather than installed.
const siblingRoot = /^(.*\/)kernel\/(?:src|dist)\//.exec(toPath(import.meta.url))?.[1];

function isLibraryFile(file: string): boolean {
  if (file.startsWith("node:") || installedLayer.test(file)) return true;
  if (siblingRoot === undefined || !file.startsWith(siblingRoot)) return false;
  return siblingLayer.test(file.slice(siblingRoot.length));
}

function locate(frame: string): SourceLocation | undefined {
  const match = /^\s*at (?:async )?(?:.*? \((.+):(\d+):\d+\)|(.+):(\d+):\d+)$/.exec(frame);
  if (match === null) return undefined;
  const file = toPath(match[1] ?? match[3]!);
  return isLibraryFile(file) ? undefined : { file, line: Number(match[2] ?? match[4]) };
}

/** The lines of an error's stack that are in the user's code, innermost first. */
export function userStack(error: unknown): string[] {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  // What lies beyond the scheduler or an await started the run, and has no part in the error.
  const [inside] = stack.split(/^\s*at (?:Scheduler\.advance|async .*\/node_modules\/)/m);
  return inside!.split("\n").filter((frame) => locate(frame) !== undefined);
}

/** The innermost place in the user's code at which `error` was made; by default, the caller's. */
export function userLocation(error: unknown = captureStack()): SourceLocation | undefined {
  const [frame] = userStack(error);
  return frame === undefined ? undefined : locate(frame);
}

/** Records the present stack, deep enough to reach the user's code, for {@link userLocation}. */
export function captureStack(): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 30;
  const error = new Error();
  Error.stackTraceLimit = limit;
  return error;
}

export function formatLocation(location: SourceLocation): string {
  return `${location.file}:${location.line}`;
}
