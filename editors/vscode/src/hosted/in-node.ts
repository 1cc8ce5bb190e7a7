// Starting the worker under Node.

import { Worker } from "node:worker_threads";
import type { StartWorker } from "./messages";

export function inNode(script: string): StartWorker {
  return (receive) => {
    const worker = new Worker(script);
    worker.on("message", receive);
    worker.on("error", (error) => {
      receive({ messages: [], isSearching: false, failure: String(error) });
    });
    return {
      post: (message) => {
        worker.postMessage(message);
      },
      end: () => void worker.terminate(),
    };
  };
}
