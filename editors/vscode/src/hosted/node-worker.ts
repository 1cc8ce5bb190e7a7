// The worker's entry point under Node.

import * as bindings from "cgc-wasm";
import { parentPort } from "node:worker_threads";
import { serve } from "./serve";

parentPort?.on(
  "message",
  serve(bindings, (message) => parentPort?.postMessage(message)),
);
