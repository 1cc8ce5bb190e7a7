// Finding the browser.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";

export function findChromium(): string {
  const candidates = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  return candidates.find((file) => fs.existsSync(file)) ?? assert.fail("this test needs `chromium` on PATH");
}
