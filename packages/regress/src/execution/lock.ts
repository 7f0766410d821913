import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { RegressionError } from "../errors.ts";
import { regressionFiles } from "../layout.ts";

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Keeps a second regression out of the folder until the returned function is called. */
export function lockDirectory(directory: string): () => void {
  const { lock } = regressionFiles(directory);
  for (;;) {
    try {
      writeFileSync(lock, `${process.pid} ${hostname()}`, { flag: "wx" });
      return () => rmSync(lock, { force: true });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    const [pid, host] = readFileSync(lock, "utf8").split(" ");
    if (host !== undefined && (host !== hostname() || isAlive(Number(pid)))) {
      throw new RegressionError(
        `Another regression is using ${directory} (process ${pid} on ${host}). ` +
          `Choose another folder or, if that process has ended, delete ${lock}.`,
      );
    }
    rmSync(lock, { force: true });
  }
}
