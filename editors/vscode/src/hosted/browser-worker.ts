// The worker's entry point in a browser.

import * as bindings from "cgc-wasm";
import type { ToWorker } from "./messages";
import { serve } from "./serve";

const receive = serve(bindings, (message) => {
  postMessage(message);
});
addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  receive(data);
});
