// What passes between a host and the worker that runs the server as WebAssembly.

/** A message of JSON-RPC. */
export interface Rpc {
  jsonrpc: string;
  id?: number | string | null;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

/** The compiled module comes first, and then messages as JSON. */
export type ToWorker = object | string;

export interface FromWorker {
  messages: string[];
  /** The worker now starts a search, and hears nothing until it has ended. */
  isSearching: boolean;
  /** Why the server cannot go on. */
  failure?: string;
}

export interface RunningWorker {
  post(message: ToWorker): void;
  end(): void;
}

export type StartWorker = (receive: (message: FromWorker) => void) => RunningWorker;
