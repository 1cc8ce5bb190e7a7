// The options of `npm run e2e`.

import { parseArgs } from "node:util";

export const { values: flags } = parseArgs({
  options: {
    /** Retakes docs/screenshot.png. */
    screenshot: { type: "boolean" },
    /** A folder in which to save how the panel looks. */
    pictures: { type: "string" },
    /** The names of the scenarios to play, if not all. */
    only: { type: "string", multiple: true },
  },
});
