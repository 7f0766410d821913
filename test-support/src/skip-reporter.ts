import type { Reporter, TestModule } from "vitest/node";

// The UCIS schema is Accellera's and is not in the repository, so only its check may be skipped.
const excused = /UCIS schema/;

/** Names every skipped test with its reason, and fails the run for it in CI. */
export default class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    for (const test of modules.flatMap((module) => [...module.children.allTests("skipped")])) {
      const result = test.result();
      const reason = result.state === "skipped" ? result.note : undefined;
      const fails = Boolean(process.env.CI) && !excused.test(reason ?? "");
      if (reason === undefined && !fails) continue;
      console.log(`SKIPPED ${test.fullName} (${reason ?? "no reason given"})`);
      if (fails) process.exitCode = 1;
    }
  }
}
