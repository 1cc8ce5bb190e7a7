// Starting the worker in a browser.

import type { FromWorker, StartWorker } from "./messages";

export function inBrowser(script: string): StartWorker {
  return (receive) => {
    const worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      receive(data);
    };
    worker.onerror = () => {
      receive({ messages: [], isSearching: false, failure: "its worker could not run" });
    };
    return {
      post: (message) => {
        worker.postMessage(message);
      },
      end: () => {
        worker.terminate();
      },
    };
  };
}
