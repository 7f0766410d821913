export { ovmCommand, repositoryRoot, runOvm, type CommandResult } from "./command.ts";
export { scratchDirectory } from "./scratch.ts";
export { describeWith, findOnPath, type Tool } from "./tools.ts";
