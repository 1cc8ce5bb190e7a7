// Running the server, and the requests that it adds to the protocol.

import * as vscode from "vscode";
import {
  LSPErrorCodes,
  ResponseError,
  State,
  type BaseLanguageClient,
  type LanguageClientOptions,
} from "vscode-languageclient";
import { lateAnswers } from "./typing";

export type MakeClient = (options: LanguageClientOptions) => Promise<BaseLanguageClient>;

/** Those of the workspace, whatever its file system. The old side of a diff is left out, as its imports lead nowhere. */
function documents(): { scheme: string; language: string }[] {
  const own = vscode.workspace.workspaceFolders?.map(({ uri }) => uri.scheme) ?? [];
  return [...new Set(["file", "untitled", "vscode-vfs", ...own])].map((scheme) => ({ scheme, language: "cg" }));
}

export class Server {
  private client: Promise<BaseLanguageClient | undefined> = Promise.resolve(undefined);
  readonly output = vscode.window.createOutputChannel("cgc");
  private readonly analysed = new vscode.EventEmitter<vscode.Uri[]>();
  private readonly started = new vscode.EventEmitter<void>();
  /** A grammar with these files has been analysed again, or chosen. The main file comes first. */
  readonly onAnalysed = this.analysed.event;
  readonly onStarted = this.started.event;

  constructor(
    context: vscode.ExtensionContext,
    private readonly makeClient: MakeClient,
  ) {
    context.subscriptions.push(this.output, this.analysed, this.started);
  }

  /** Restarts queue up, so that two servers never run at once. */
  async restart(): Promise<void> {
    this.client = this.stop().then(() => this.start());
    await this.client;
  }

  async stop(): Promise<void> {
    const client = await this.client;
    // A server that has crashed cannot be asked to stop.
    await client?.dispose().catch(() => undefined);
  }

  private async start(): Promise<BaseLanguageClient | undefined> {
    const maxDiagnostics = vscode.workspace.getConfiguration("cgc").get<number>("maxDiagnostics");
    const client = await this.makeClient({
      documentSelector: documents(),
      outputChannel: this.output,
      initializationOptions: { maxDiagnostics, notifyAnalysed: true, showsDerivations: true },
      middleware: {
        ...lateAnswers,
        // A large file has no full set of tokens. Cancelling makes the editor ask for the part in view.
        provideDocumentSemanticTokens: async (document, token, next) =>
          (await next(document, token)) ?? Promise.reject(new vscode.CancellationError()),
      },
    });
    client.onNotification("cgc/analysed", ({ uris }: { uris: string[] }) => {
      this.analysed.fire(uris.map((uri) => vscode.Uri.parse(uri)));
    });
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) {
        this.started.fire();
      }
    });
    // The client itself reports a failure to start.
    return client.start().then(
      () => client,
      () => undefined,
    );
  }

  serves(document: vscode.TextDocument): boolean {
    return vscode.languages.match(documents(), document) > 0;
  }

  /** The main files of the grammars that hold `uri`. Requests about it are answered for the first. */
  async grammars(uri: vscode.Uri): Promise<vscode.Uri[]> {
    const mains = await this.about<string[]>(uri, "cgc/grammars", {});
    return (mains ?? []).map((main) => vscode.Uri.parse(main));
  }

  /** Makes the grammar of `main` the first of each of its files. */
  async choose(main: vscode.Uri): Promise<void> {
    await this.request("cgc/chooseGrammar", { textDocument: { uri: main.toString() } });
  }

  /** The files of the grammar that holds `uri`, the main one first. */
  async files(uri: vscode.Uri): Promise<vscode.Uri[]> {
    const files = await this.about<string[]>(uri, "cgc/files", {});
    return (files ?? []).map((file) => vscode.Uri.parse(file));
  }

  /** A request about a document. There is no answer if its file is gone. */
  async about<Answer>(
    uri: vscode.Uri,
    method: string,
    params: object,
    token?: vscode.CancellationToken,
  ): Promise<Answer | null> {
    // The server analyses only grammars that have an open file.
    const document = await vscode.workspace.openTextDocument(uri).then(undefined, () => null);
    return document && this.request<Answer>(method, { ...params, textDocument: { uri: uri.toString() } }, token);
  }

  /** Asks again if an edit overtakes the request. There is no answer without a server or after `token`. */
  async request<Answer>(method: string, params: object, token?: vscode.CancellationToken): Promise<Answer | null> {
    const client = await this.client;
    while (client && !token?.isCancellationRequested) {
      try {
        return await (token
          ? client.sendRequest<Answer | null>(method, params, token)
          : client.sendRequest<Answer | null>(method, params));
      } catch (error) {
        if (!(error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified)) {
          if (!token?.isCancellationRequested) {
            client.error(`${method} failed`, error, false);
          }
          break;
        }
      }
    }
    return null;
  }
}
