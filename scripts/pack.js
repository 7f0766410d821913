// Packs the built packages as they would be published: pack.js [FOLDER]
import { resolve } from "node:path";
import { pnpmQuietly } from "./workspace.js";

// npm runs a script at the root, wherever it was typed.
const folder = resolve(process.env.INIT_CWD ?? ".", process.argv[2] ?? "tarballs");
pnpmQuietly("--filter=./packages/*", "pack", "--pack-destination", folder);
console.log(`The tarballs are in ${folder}.`);
