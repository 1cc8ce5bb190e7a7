// The panel in which sentences are tried: which grammar it is about, and its link to the page.

import * as vscode from "vscode";
import { answer, type Subject } from "./answers";
import { isGrammar, isSame } from "./documents";
import { FollowedTest } from "./followed-test";
import type { Call, FromPage, Purpose, ToPage } from "./messages";
import { notify } from "./notices";
import type { Server } from "./server";

/** The page holds no text of the user's. That arrives in messages and is set as text. */
function page(webview: vscode.Webview, root: vscode.Uri): string {
  const resource = (path: string) => webview.asWebviewUri(vscode.Uri.joinPath(root, path)).toString();
  const own = webview.cspSource;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${own}; script-src ${own}">
<link rel="stylesheet" href="${resource("media/panel.css")}">
<title>Sentences</title>
</head>
<body>
<script src="${resource("out/panel.js")}"></script>
</body>
</html>`;
}

export class SentencePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private subject: Subject | undefined;
  private purpose: Purpose | null = null;
  private readonly calls = new Map<number, vscode.CancellationTokenSource>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly root: vscode.Uri,
    private readonly server: Server,
  ) {
    this.subscriptions = [
      vscode.workspace.onDidChangeTextDocument((change) => {
        if (isSame(change.document.uri, this.uri)) {
          this.subject?.test?.follow(change);
        }
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.turnTo(editor.document)),
      server.onAnalysed((uris) => {
        if (uris.some((uri) => isSame(uri, this.uri))) {
          this.post({ kind: "changed" });
        }
      }),
    ];
  }

  /** The file that the panel is about, while it is open. */
  get uri(): vscode.Uri | undefined {
    return this.subject?.uri;
  }

  dispose(): void {
    this.panel?.dispose();
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  async showTest(uri: vscode.Uri, line: number, sentence?: string): Promise<void> {
    const test = new FollowedTest(await vscode.workspace.openTextDocument(uri), line, sentence);
    this.show({ uri, test }, "test");
  }

  show(subject: Subject, purpose: Purpose): void {
    this.subject = subject;
    this.purpose = purpose;
    // Whoever asks for a test's derivation is at work in its file.
    const preserveFocus = purpose === "test";
    if (this.panel) {
      this.panel.reveal(undefined, preserveFocus);
      this.introduce();
      return;
    }
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
    const localResourceRoots = ["media", "out"].map((folder) => vscode.Uri.joinPath(this.root, folder));
    const options = { enableScripts: true, enableForms: false, retainContextWhenHidden: true, localResourceRoots };
    this.panel = vscode.window.createWebviewPanel("cgc.derivation", "Sentences", place, options);
    const icon = (theme: string) => vscode.Uri.joinPath(this.root, "media", "icons", `${theme}.svg`);
    this.panel.iconPath = { light: icon("light"), dark: icon("dark") };
    this.panel.webview.onDidReceiveMessage(this.receive.bind(this));
    this.panel.onDidDispose(() => {
      this.panel = this.subject = undefined;
      this.calls.forEach((call) => {
        call.cancel();
      });
    });
    this.panel.webview.html = page(this.panel.webview, this.root);
  }

  /** Goes along to another grammar, but not to another file of this one: tests stay where they were going. */
  private async turnTo(document: vscode.TextDocument): Promise<void> {
    const before = this.subject;
    if (!before || !isGrammar(document) || isSame(document.uri, before.uri) || !this.server.serves(document)) {
      return;
    }
    const files = await this.server.files(document.uri);
    const isCurrent = this.subject === before && vscode.window.activeTextEditor?.document === document;
    if (isCurrent && !files.some((file) => isSame(file, before.uri))) {
      this.subject = { uri: document.uri };
      this.purpose = null;
      this.introduce();
    }
  }

  private introduce(): void {
    if (this.subject) {
      this.post({ kind: "shown", file: vscode.workspace.asRelativePath(this.subject.uri), purpose: this.purpose });
    }
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.kind === "ready") {
      this.introduce();
    } else if (message.kind === "cancel") {
      this.calls.get(message.id)?.cancel();
    } else if (this.subject) {
      await this.serve(message, this.subject);
    }
  }

  private async serve(call: Call, subject: Subject): Promise<void> {
    const source = new vscode.CancellationTokenSource();
    this.calls.set(call.id, source);
    const result = await answer(this.server, subject, call, source.token).catch((error: unknown) => {
      notify("Error", error instanceof Error ? error.message : String(error));
      return null;
    });
    this.calls.delete(call.id);
    if (!source.token.isCancellationRequested) {
      this.post({ kind: "answer", id: call.id, answer: result });
    }
    source.dispose();
  }
}
