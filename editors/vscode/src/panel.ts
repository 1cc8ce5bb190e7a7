// The panel in which sentences are tried: which grammar it is about, and its link to the page.

import * as vscode from "vscode";
import { answer, type Subject } from "./answers";
import { isSame, nameOf } from "./documents";
import { FollowedTest } from "./followed-test";
import type { Call, FromPage, NamedFile, Purpose, SavedPage, ToPage } from "./messages";
import { notify } from "./notices";
import type { Server } from "./server";

const VIEW = "cgc.derivation";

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

function named(uri: vscode.Uri): NamedFile {
  return { uri: uri.toString(), name: nameOf(uri) };
}

/** A column beside the one in hand. A third could be off the screen, so one that is there already comes first. */
function otherColumn(): vscode.ViewColumn {
  const { all, activeTabGroup } = vscode.window.tabGroups;
  return all.filter((group) => group !== activeTabGroup).at(-1)?.viewColumn ?? vscode.ViewColumn.Beside;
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
      server.onAnalysed(async (uris) => {
        if (uris.some((uri) => isSame(uri, this.uri))) {
          this.post({ kind: "changed" });
          await this.nameGrammars();
        }
        // The user may have chosen another grammar for the file in hand.
        const inHand = vscode.window.activeTextEditor?.document;
        if (inHand && uris.length > 1 && !isSame(inHand.uri, this.uri) && uris.some((uri) => isSame(uri, inHand.uri))) {
          await this.turnTo(inHand);
        }
      }),
      vscode.window.registerWebviewPanelSerializer(VIEW, {
        deserializeWebviewPanel: (panel, saved: SavedPage | undefined) => {
          if (saved && !this.panel) {
            this.subject = { uri: vscode.Uri.parse(saved.file.uri) };
            this.adopt(panel);
          } else {
            panel.dispose();
          }
          return Promise.resolve();
        },
      }),
    ];
  }

  /** The file that the panel is about, while it is open. */
  get uri(): vscode.Uri | undefined {
    return this.subject?.uri;
  }

  /** The panel itself is left open, for VS Code to bring back. */
  dispose(): void {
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
    const place = { viewColumn: otherColumn(), preserveFocus };
    this.adopt(vscode.window.createWebviewPanel(VIEW, "Sentences", place, { retainContextWhenHidden: true }));
  }

  private adopt(panel: vscode.WebviewPanel): void {
    this.panel = panel;
    const localResourceRoots = ["media", "out"].map((folder) => vscode.Uri.joinPath(this.root, folder));
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots };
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

  /**
   * Goes along to another grammar, but not to another file of this one: tests stay where they were going.
   * They are not left going to a shared file by someone who has moved on to a file of one grammar.
   */
  private async turnTo(document: vscode.TextDocument): Promise<void> {
    const before = this.subject;
    if (!before || isSame(document.uri, before.uri) || !this.server.serves(document)) {
      return;
    }
    const [old, next] = await Promise.all([this.server.grammars(before.uri), this.server.grammars(document.uri)]);
    const stays = next[0] && isSame(next[0], old[0]) && (old.length === 1 || next.length > 1);
    if (!stays && this.subject === before && vscode.window.activeTextEditor?.document === document) {
      this.subject = { uri: document.uri };
      this.purpose = null;
      this.introduce();
    }
  }

  private introduce(): void {
    if (this.subject) {
      this.post({ kind: "shown", file: named(this.subject.uri), purpose: this.purpose });
      void this.nameGrammars();
    }
  }

  private async nameGrammars(): Promise<void> {
    const { subject } = this;
    const grammars = subject && (await this.server.grammars(subject.uri));
    if (grammars && subject === this.subject) {
      this.post({ kind: "grammars", grammars: grammars.map(named) });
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
