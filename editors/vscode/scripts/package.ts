// npm run package [-- FOLDER]

import { extension, fromCaller, makeVsix } from "./vsix";

const folder = process.argv[2];
makeVsix(folder === undefined ? extension : fromCaller(folder)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
