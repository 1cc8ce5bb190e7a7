// The panel that draws one test's derivation and follows it through edits.

import * as vscode from "vscode";
import type { Drawing, Shown, Wish } from "./drawing";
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
<title>Derivation</title>
</head>
<body>
<h1 id="sentence" dir="auto"></h1>
<nav>
<button id="previous" aria-label="Previous reading" disabled>‹</button>
<button id="next" aria-label="Next reading" disabled>›</button>
<span id="status" role="status"></span>
<label><input type="checkbox" id="meanings"> Meanings</label>
<label><input type="checkbox" id="fit"> Fit</label>
</nav>
<figure id="picture"></figure>
<p id="problem"></p>
<script src="${resource("out/panel.js")}"></script>
</body>
</html>`;
}

/** The line nearest to `line` that tests `sentence`, or else `line`. */
function nearestLine(document: vscode.TextDocument, line: number, sentence: string | undefined): number {
  if (sentence === undefined) {
    return line;
  }
  const quoted = `"${sentence.replace(/["\\]/g, "\\$&")}"`;
  const holds = (at: number) => at >= 0 && at < document.lineCount && document.lineAt(at).text.includes(quoted);
  for (let distance = 0; distance <= Math.max(line, document.lineCount); distance++) {
    const found = [line + distance, line - distance].find(holds);
    if (found !== undefined) {
      return found;
    }
  }
  return line;
}

export class DerivationPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private test: { uri: vscode.Uri; line: number; sentence?: string } | undefined;
  private reading = 0;
  private meanings = false;
  private pending = new vscode.CancellationTokenSource();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly root: vscode.Uri,
    private readonly server: Server,
  ) {
    this.subscriptions = [
      vscode.workspace.onDidChangeTextDocument(this.follow.bind(this)),
      server.onAnalysed(async (uris) => {
        if (uris.some((uri) => this.isShown(uri))) {
          await this.draw();
        }
      }),
    ];
  }

  dispose(): void {
    this.panel?.dispose();
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  show(uri: vscode.Uri, line: number, sentence?: string): void {
    this.test = { uri, line, sentence };
    const document = vscode.workspace.textDocuments.find((open) => this.isShown(open.uri));
    this.test.line = document ? nearestLine(document, line, sentence) : line;
    this.reading = 0;
    if (this.panel) {
      this.panel.reveal(undefined, true);
      void this.draw();
      return;
    }
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const localResourceRoots = ["media", "out"].map((folder) => vscode.Uri.joinPath(this.root, folder));
    const options = { enableScripts: true, enableForms: false, localResourceRoots };
    this.panel = vscode.window.createWebviewPanel("cgc.derivation", "Derivation", place, options);
    this.panel.webview.onDidReceiveMessage(this.grant.bind(this));
    this.panel.onDidDispose(() => {
      this.panel = this.test = undefined;
      this.pending.cancel();
    });
    this.panel.webview.html = page(this.panel.webview, this.root);
  }

  private isShown(uri: vscode.Uri): boolean {
    return uri.toString() === this.test?.uri.toString();
  }

  private async grant(wish: Wish): Promise<void> {
    this.reading = Math.max(0, this.reading + Number(wish === "next") - Number(wish === "previous"));
    this.meanings = this.meanings !== (wish === "meanings");
    await this.draw();
  }

  /** Keeps to the test's line as lines come and go above it. */
  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const test = this.test;
    if (!test || !this.isShown(document.uri)) {
      return;
    }
    let rewritten = false;
    for (const { range, text } of contentChanges) {
      if (range.end.isBeforeOrEqual(new vscode.Position(test.line, 0))) {
        test.line += text.split("\n").length - 1 - (range.end.line - range.start.line);
      } else {
        rewritten ||= !range.isSingleLine && range.start.line <= test.line;
      }
    }
    // After an edit of many lines at once, such as formatting, only the sentence tells where the test went.
    if (rewritten) {
      test.line = nearestLine(document, test.line, test.sentence);
    }
  }

  private async draw(): Promise<void> {
    const { panel, test, reading, meanings } = this;
    if (!panel || !test) {
      return;
    }
    this.pending.cancel();
    const { token } = (this.pending = new vscode.CancellationTokenSource());
    const [textDocument, position] = [{ uri: test.uri.toString() }, { line: test.line, character: 0 }];
    const params = { textDocument, position, reading, meanings };
    const drawing = await this.server.request<Drawing>("cgc/derivation", params, token);
    if (!token.isCancellationRequested) {
      this.reading = drawing?.reading ?? reading;
      test.sentence = drawing?.sentence ?? test.sentence;
      await panel.webview.postMessage({ drawing, meanings } satisfies Shown);
    }
  }
}
