import {
  closeSync,
  copyFileSync,
  fstatSync,
  openSync,
  readSync,
  statSync,
  truncateSync,
} from "node:fs";

/**
 * A worker's stdout and stderr are one file, which therefore holds what the design and V8 print
 * as well, even after a crash. This hands its content to the run that has just ended.
 */
export function moveOutput(workerLog: string, runLog: string): void {
  if (statSync(workerLog).size === 0) return;
  copyFileSync(workerLog, runLog);
  truncateSync(workerLog);
}

/** The end of a log of any size, or nothing if there is no such file. */
export function readTail(file: string, bytes: number): string {
  if (statSync(file, { throwIfNoEntry: false }) === undefined) return "";
  const descriptor = openSync(file, "r");
  try {
    const start = Math.max(0, fstatSync(descriptor).size - bytes);
    const buffer = Buffer.alloc(bytes);
    const text = buffer.toString("utf8", 0, readSync(descriptor, buffer, 0, bytes, start));
    return (start > 0 ? text.slice(text.indexOf("\n") + 1) : text).trimEnd();
  } finally {
    closeSync(descriptor);
  }
}
