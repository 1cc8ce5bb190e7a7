// Inside the worker: running the server in steps, between which messages can arrive.

import type { FromWorker, ToWorker } from "./messages";

/** The bindings of `lsp/wasm`, which the build supplies. */
export interface Bindings {
  initSync(options: { module: object }): unknown;
  Server: new () => {
    receive(message: string): void;
    advance(): number;
    search(): void;
    outgoing(): string[];
  };
}

/** Gives the function that takes the host's messages. */
export function serve(bindings: Bindings, post: (message: FromWorker) => void): (message: ToWorker) => void {
  let server: InstanceType<Bindings["Server"]> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const guarded = (work: () => void) => {
    try {
      work();
    } catch (error) {
      server = undefined;
      post({ messages: [], isSearching: false, failure: String(error) });
    }
  };
  const stepAfter = (wait: number) => {
    clearTimeout(timer);
    timer = Number.isFinite(wait) ? setTimeout(guarded, wait, step) : undefined;
  };
  const step = () => {
    if (!server) {
      return;
    }
    let wait = server.advance();
    if (wait === 0) {
      post({ messages: server.outgoing(), isSearching: true });
      server.search();
      wait = server.advance();
    }
    post({ messages: server.outgoing(), isSearching: false });
    stepAfter(wait);
  };
  return (message) => {
    guarded(() => {
      if (typeof message === "string") {
        server?.receive(message);
        stepAfter(0);
      } else {
        bindings.initSync({ module: message });
        server = new bindings.Server();
      }
    });
  };
}
