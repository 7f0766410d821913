import { readdirSync } from "node:fs";
import { join } from "node:path";
import { scratchDirectory } from "@ovm-ts/test-support";
import { describe, expect, it } from "vitest";
import { Project } from "./support/project.ts";
import { manifestOf, tarballsIn } from "./support/tarballs.ts";

describe("a release", () => {
  it("versions every package together, writes changelogs and packs real ranges", async () => {
    const scratch = scratchDirectory();
    const clone = await Project.snapshot(join(scratch, "clone"));
    await clone.pnpm("install", "--frozen-lockfile");
    const kernelVersion = (): string => clone.readJson("packages/kernel/package.json").version;
    const release = async (kind: string, summary: string): Promise<number[]> => {
      clone.write(".changeset/trial.md", `---\n"@ovm-ts/kernel": ${kind}\n---\n\n${summary}\n`);
      await clone.run("npm", "run", "version-packages");
      return kernelVersion().split(".").map(Number);
    };

    const [major] = await release("major", "Time runs backwards.");
    expect(readdirSync(clone.path(".changeset"))).toEqual(["config.json"]);
    // An OVC's peer ranges allow a minor release, so it must not be taken for a major one.
    expect(await release("minor", "Time can stand still.")).toEqual([major, 1, 0]);

    const version = kernelVersion();
    expect(clone.read("packages/kernel/CHANGELOG.md")).toMatch(/stand still[^]*runs backwards/);
    expect(clone.read("packages/tlm/CHANGELOG.md")).toContain(`@ovm-ts/kernel@${version}`);
    expect(clone.readJson("package.json").version).toBe(version);

    await clone.run("node", "scripts/pack.js", join(scratch, "tarballs"));
    const manifests = Object.values(tarballsIn(join(scratch, "tarballs"))).map(manifestOf);
    expect(manifests).toHaveLength(readdirSync(clone.path("packages")).length);
    for (const manifest of manifests) {
      expect(manifest.version).toBe(version);
      expect(JSON.stringify(manifest)).not.toContain("workspace:");
      const needs = Object.entries({ ...manifest.dependencies, ...manifest.peerDependencies });
      for (const [name, range] of needs) {
        if (name.startsWith("@ovm-ts/")) expect(range).toBe(`^${version}`);
      }
    }
  });
});
