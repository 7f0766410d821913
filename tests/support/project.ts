import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { repositoryRoot } from "@ovm-ts/test-support";

const { packageManager } = JSON.parse(readFileSync(join(repositoryRoot, "package.json"), "utf8"));

/** What `npm test` and vitest add would lead a user's commands back into the checkout. */
const OURS =
  /^(npm_(package|lifecycle|command|execpath|config_(local_prefix|user_agent))|INIT_CWD|NODE_(PATH|OPTIONS|ENV)|VITEST|OVM_FROM_SOURCE|FORCE_COLOR)/;

const usersEnvironment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name))),
  PATH: process.env
    .PATH!.split(delimiter)
    .filter((folder) => !folder.startsWith(repositoryRoot))
    .join(delimiter),
  NO_COLOR: "1",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
};

/** A folder outside the checkout, in which commands run as a user's would. */
export class Project {
  readonly folder: string;
  readonly env: NodeJS.ProcessEnv;

  constructor(folder: string, env: NodeJS.ProcessEnv = {}) {
    mkdirSync(folder, { recursive: true });
    this.folder = folder;
    this.env = env;
  }

  /** A git repository that holds the checkout as it is now, committed or not. */
  static async snapshot(folder: string): Promise<Project> {
    const listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
    const checkout = new Project(repositoryRoot);
    const deleted = (await checkout.run("git", "ls-files", "-z", "--deleted")).split("\0");
    const copy = new Project(folder);
    for (const file of (await checkout.run("git", ...listing)).split("\0")) {
      if (!deleted.includes(file)) copy.copy(file, file);
    }
    await copy.run("git", "init", "--initial-branch=main");
    await copy.run("git", "add", "--all");
    const author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"];
    await copy.run("git", ...author, "commit", "--no-gpg-sign", "--message=Snapshot");
    return copy;
  }

  path(...parts: string[]): string {
    return join(this.folder, ...parts);
  }

  inside(folder: string): Project {
    return new Project(this.path(folder), this.env);
  }

  read(file: string): string {
    return readFileSync(this.path(file), "utf8");
  }

  readJson(file: string) {
    return JSON.parse(this.read(file));
  }

  write(file: string, text: string): void {
    mkdirSync(dirname(this.path(file)), { recursive: true });
    writeFileSync(this.path(file), text);
  }

  /** Copies a file or folder of the repository. */
  copy(source: string, target = "."): void {
    cpSync(join(repositoryRoot, source), this.path(target), { recursive: true });
  }

  /** Gives the standard output. If the command fails, the error holds all that it printed. */
  run(program: string, ...args: string[]): Promise<string> {
    const options = { cwd: this.folder, env: { ...usersEnvironment, ...this.env }, maxBuffer: 1e8 };
    return new Promise((resolve, reject) => {
      execFile(program, args, options, (error, stdout) =>
        error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
      );
    });
  }

  /** Runs an installed package's command. Unlike npx, it can never fetch one of the same name. */
  bin(name: string, ...args: string[]): Promise<string> {
    return this.run(this.path("node_modules/.bin", name), ...args);
  }

  pnpm(...args: string[]): Promise<string> {
    return this.run("npx", "-y", packageManager, ...args);
  }
}
