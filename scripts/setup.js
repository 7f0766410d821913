// Installs and builds with nothing but Node on the machine. Both steps are cached.
import { pnpm } from "./workspace.js";

pnpm(
  "install",
  "--frozen-lockfile",
  "--prod=false",
  "--config.confirmModulesPurge=false",
  "--loglevel=error",
);
pnpm("--silent", "run", "build");
