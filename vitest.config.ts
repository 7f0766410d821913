import { defineConfig } from "vitest/config";

export default defineConfig({
  // Tests import sibling packages from source, so a change needs no build before it is tested.
  ssr: { resolve: { conditions: ["ovm-source", "node"] } },
  test: {
    include: ["{packages,examples}/*/test/**/*.test.ts", "tests/**/*.test.ts"],
    reporters: ["default", "./test-support/src/skip-reporter.ts"],
    // Generous, because these only catch hangs: simulator builds share the cores with other tests.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
  },
});
