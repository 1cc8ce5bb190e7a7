// The server as WebAssembly, seen from outside: messages go in and come out, as with `cgc lsp`.
//
// A worker that searches hears nothing, and memory can be shared with it only under headers that most
// hosts do not send. So a long search that nobody wants any more is stopped by ending the worker.
// The next one is told all that the last one knew. That also outlives a crash.

import { TextDocument, type TextDocumentContentChangeEvent } from "vscode-languageserver-textdocument";
import type { FromWorker, Rpc, RunningWorker, StartWorker } from "./messages";

/** How long an unwanted search may go on, in milliseconds. Most end sooner than a new worker is ready. */
const PATIENCE = 300;
/** What was found before a search waits this long for it, so that the warnings of tests do not blink. */
const GRACE = 20;
const ERRORS = { cancelled: -32800, contentModified: -32801, failed: -32803 };
const REPLAYED = "replayed";

interface DocumentParams {
  textDocument: { uri: string; version: number; text: string };
  contentChanges: TextDocumentContentChangeEvent[];
}

export class Host {
  private worker: RunningWorker | undefined;
  /** The messages that say something lasting, each under a key that a later one may take over. */
  private readonly told = new Map<string, Rpc>();
  private readonly documents = new Map<string, TextDocument>();
  /** The requests that await an answer, with the error that they have earned meanwhile. */
  private readonly pending = new Map<Rpc["id"], { request: Rpc; error?: number }>();
  private searchingSince: number | undefined;
  private impatience: ReturnType<typeof setTimeout> | undefined;
  private held: string[] = [];

  constructor(
    private readonly module: object,
    private readonly startWorker: StartWorker,
    private readonly deliver: (message: Rpc) => void,
  ) {}

  send(message: Rpc): void {
    const worker = this.worker ?? this.start();
    this.note(message);
    worker.post(JSON.stringify(message));
  }

  stop(): void {
    this.worker?.end();
    this.worker = this.searchingSince = undefined;
    clearTimeout(this.impatience);
    this.release();
  }

  private note(message: Rpc): void {
    const { id, method, params } = message;
    if (id !== undefined && method !== undefined) {
      this.pending.set(id, { request: message });
    }
    switch (method) {
      case "initialize":
        this.told.set(method, { ...message, id: REPLAYED });
        break;
      case "cgc/hold":
        this.told.set((params as { uri: string }).uri, message);
        break;
      case "workspace/didChangeWorkspaceFolders":
        this.told.set(`folders ${this.told.size}`, message);
        break;
      case "textDocument/didOpen": {
        const { uri, version, text } = (params as DocumentParams).textDocument;
        this.documents.set(uri, TextDocument.create(uri, "cg", version, text));
        break;
      }
      case "textDocument/didChange": {
        const { textDocument, contentChanges } = params as DocumentParams;
        const document = this.documents.get(textDocument.uri);
        if (document) {
          TextDocument.update(document, contentChanges, textDocument.version);
        }
        for (const asked of this.pending.values()) {
          asked.error ??= ERRORS.contentModified;
        }
        this.losePatience();
        break;
      }
      case "textDocument/didClose":
        this.documents.delete((params as DocumentParams).textDocument.uri);
        this.losePatience();
        break;
      case "$/cancelRequest": {
        const asked = this.pending.get((params as Rpc).id);
        if (asked) {
          asked.error = ERRORS.cancelled;
          // The editor cancels its own small requests at every move, and that must not cost a search.
          if (asked.request.method?.startsWith("cgc/")) {
            this.losePatience();
          }
        }
        break;
      }
    }
  }

  private losePatience(): void {
    if (this.searchingSince !== undefined) {
      clearTimeout(this.impatience);
      this.impatience = setTimeout(this.restart.bind(this), this.searchingSince + PATIENCE - performance.now());
    }
  }

  private restart(): void {
    this.stop();
    const worker = this.start();
    for (const [id, { request, error }] of this.pending) {
      if (error === undefined) {
        worker.post(JSON.stringify(request));
      } else {
        this.fail(id, error, "a later message has overtaken it");
      }
    }
  }

  private start(): RunningWorker {
    const worker = this.startWorker((message) => {
      if (this.worker === worker) {
        this.receive(message);
      }
    });
    this.worker = worker;
    worker.post(this.module);
    const opened = [...this.documents.values()].map((document) => {
      const textDocument = { uri: document.uri, languageId: "cg", version: document.version, text: document.getText() };
      return { jsonrpc: "2.0", method: "textDocument/didOpen", params: { textDocument } };
    });
    for (const message of [...this.told.values(), ...opened]) {
      worker.post(JSON.stringify(message));
    }
    return worker;
  }

  private receive({ messages, isSearching, failure }: FromWorker): void {
    clearTimeout(this.impatience);
    this.held.push(...messages);
    if (failure !== undefined) {
      this.crashed(`cgc has stopped short, and starts again with your next edit: ${failure}`);
    } else if (isSearching) {
      this.searchingSince = performance.now();
      setTimeout(this.release.bind(this), GRACE);
    } else {
      this.searchingSince = undefined;
      this.release();
    }
  }

  private crashed(message: string): void {
    this.stop();
    for (const id of this.pending.keys()) {
      this.fail(id, ERRORS.failed, message);
    }
    this.deliver({ jsonrpc: "2.0", method: "window/showMessage", params: { type: 1, message } });
  }

  private fail(id: Rpc["id"], code: number, message: string): void {
    this.pending.delete(id);
    this.deliver({ jsonrpc: "2.0", id, error: { code, message } });
  }

  private release(): void {
    for (const text of this.held.splice(0)) {
      const message = JSON.parse(text) as Rpc;
      if (message.method !== undefined || this.pending.delete(message.id)) {
        this.deliver(message);
      }
    }
  }
}
