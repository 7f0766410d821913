import { join } from "node:path";

/** Where everything is in a regression's folder. */
export function regressionFiles(directory: string) {
  return {
    summary: join(directory, "summary.json"),
    junit: join(directory, "junit.xml"),
    coverage: join(directory, "coverage.json"),
    report: join(directory, "report.html"),
    runs: join(directory, "runs"),
    journal: join(directory, "journal"),
    manifest: join(directory, "journal", "regression.json"),
    lock: join(directory, "regression.lock"),
    /** The instructions and output of workers and farm jobs. Nothing here is a result. */
    work: join(directory, "work"),
  };
}

export function runFiles(directory: string, id: string) {
  const folder = join(directory, "runs", id);
  return {
    folder,
    result: join(folder, "result.json"),
    coverage: join(folder, "coverage.json"),
    log: join(folder, "run.log"),
  };
}
