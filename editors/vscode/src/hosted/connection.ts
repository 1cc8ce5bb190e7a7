// Requests and notifications to the server as WebAssembly, where there is no language client.

import { Host } from "./host";
import type { Rpc, StartWorker } from "./messages";

const CONTENT_MODIFIED = -32801;

export class Connection {
  private readonly host: Host;
  private readonly waiting = new Map<Rpc["id"], (response: Rpc) => void>();
  private readonly listeners: [string, (params: never) => void][] = [];
  private lastId = 0;

  constructor(module: object, startWorker: StartWorker) {
    this.host = new Host(module, startWorker, (message) => {
      if (message.method === undefined) {
        this.waiting.get(message.id)?.(message);
        this.waiting.delete(message.id);
      }
      for (const [method, listener] of this.listeners) {
        if (method === message.method) {
          listener(message.params as never);
        }
      }
    });
  }

  on(method: string, listener: (params: never) => void): void {
    this.listeners.push([method, listener]);
  }

  notify(method: string, params: object): void {
    this.host.send({ jsonrpc: "2.0", method, params });
  }

  /** Asks again if an edit overtakes the request. There is no answer after `signal`, or if it fails. */
  async request<Answer>(method: string, params: object, signal?: AbortSignal): Promise<Answer | null> {
    while (!signal?.aborted) {
      const id = ++this.lastId;
      const cancel = () => {
        this.notify("$/cancelRequest", { id });
      };
      signal?.addEventListener("abort", cancel);
      const { result, error } = await new Promise<Rpc>((resolve) => {
        this.waiting.set(id, resolve);
        this.host.send({ jsonrpc: "2.0", id, method, params });
      });
      signal?.removeEventListener("abort", cancel);
      if (error?.code !== CONTENT_MODIFIED) {
        return signal?.aborted ? null : ((result ?? null) as Answer | null);
      }
    }
    return null;
  }

  stop(): void {
    this.host.stop();
  }
}
