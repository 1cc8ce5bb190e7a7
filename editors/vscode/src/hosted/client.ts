// The language client for the server as WebAssembly. That has no disk, so files are handed to it.

import * as vscode from "vscode";
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  BaseLanguageClient,
  type DataCallback,
  type LanguageClientOptions,
  type MessageTransports,
} from "vscode-languageclient";
import { encode } from "../bytes";
import { Host } from "./host";
import type { Rpc, StartWorker } from "./messages";

const SOURCES = "**/*.cg";
const MOST_FILES = 2_000;

class Reader extends AbstractMessageReader {
  deliver: DataCallback | undefined;

  listen(deliver: DataCallback): vscode.Disposable {
    this.deliver = deliver;
    return new vscode.Disposable(() => (this.deliver = undefined));
  }
}

class Writer extends AbstractMessageWriter {
  constructor(private readonly host: Host) {
    super();
  }

  write(message: Rpc): Promise<void> {
    this.host.send(message);
    return Promise.resolve();
  }

  end(): void {
    this.host.stop();
  }
}

export class HostedClient extends BaseLanguageClient {
  private readonly watcher = vscode.workspace.createFileSystemWatcher("**/*");
  /** The files that the server has asked for or been given. */
  private readonly known = new Set<string>();

  constructor(
    private readonly root: vscode.Uri,
    private readonly startWorker: StartWorker,
    options: LanguageClientOptions,
  ) {
    super("cgc", "cgc", options);
    this.onNotification("cgc/wanted", ({ uri }: { uri: string }) => void this.hand(vscode.Uri.parse(uri)));
    const follow = (uri: vscode.Uri) => {
      // A folder that goes or comes is reported without its files.
      const within = [...this.known].filter((file) => `${file}/`.startsWith(`${uri.toString()}/`));
      const files = uri.path.endsWith(".cg") ? [uri] : within.map((file) => vscode.Uri.parse(file));
      files.forEach((file) => void this.hand(file));
    };
    this.watcher.onDidCreate(follow);
    this.watcher.onDidChange(follow);
    this.watcher.onDidDelete(follow);
  }

  override async start(): Promise<void> {
    await super.start();
    // Not every file system can be searched. Imports are then still asked for one by one.
    void vscode.workspace.findFiles(SOURCES, "**/{node_modules,target}/**", MOST_FILES).then((found) => {
      found.forEach((uri) => void this.hand(uri));
    });
  }

  override dispose(): Promise<void> {
    this.watcher.dispose();
    return super.dispose();
  }

  protected override async createMessageTransports(): Promise<MessageTransports> {
    const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(this.root, "out", "cgc.wasm"));
    const module = await WebAssembly.compile(new Uint8Array(bytes));
    const reader = new Reader();
    return { reader, writer: new Writer(new Host(module, this.startWorker, (message) => reader.deliver?.(message))) };
  }

  private async hand(uri: vscode.Uri): Promise<void> {
    this.known.add(uri.toString());
    const bytes = await vscode.workspace.fs.readFile(uri).then(encode, () => null);
    if (this.isRunning()) {
      await this.sendNotification("cgc/hold", { uri: uri.toString(), bytes });
    }
  }
}
