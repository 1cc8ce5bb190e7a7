// npm run package [-- [--universal] FOLDER]

import { parseArgs } from "node:util";
import { extension, fromCaller, makeVsix } from "./vsix";

const { values, positionals } = parseArgs({ options: { universal: { type: "boolean" } }, allowPositionals: true });
const [folder] = positionals;
const kind = values.universal ? "universal" : "native";
makeVsix(folder === undefined ? extension : fromCaller(folder), kind).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
