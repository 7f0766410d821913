/** Node's `process`, reached without an import so that this package also loads in a browser. */
export const nodeProcess = (globalThis as { process?: NodeJS.Process }).process;

export function terminalWantsColour(): boolean {
  if (nodeProcess?.stdout?.isTTY !== true) return false;
  return !nodeProcess.env.NO_COLOR && nodeProcess.env.TERM !== "dumb";
}

/** Shortens a path below the working folder, so that a log is the same in every checkout. */
export function shortPath(file: string): string {
  const folder = `${nodeProcess?.cwd?.()}/`;
  return file.startsWith(folder) ? file.slice(folder.length) : file;
}
