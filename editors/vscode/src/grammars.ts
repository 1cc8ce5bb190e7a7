// Which grammar a file is answered for, where several import it.

import * as vscode from "vscode";
import { isSame, nameOf } from "./documents";
import type { Server } from "./server";

/** Follows the user from grammar to grammar, and shows in the status bar which one a file is part of. */
export class GrammarChoice implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("cgc.grammar", vscode.StatusBarAlignment.Right, 1_000);
  private readonly subscriptions: { dispose(): unknown }[];

  constructor(private readonly server: Server) {
    this.item.name = "Categorial Grammar";
    this.item.command = "cgc.chooseGrammar";
    this.subscriptions = [
      this.item,
      vscode.window.onDidChangeActiveTextEditor(() => this.follow()),
      server.onStarted(() => this.follow()),
      server.onAnalysed(() => this.show()),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  /** Asks which of its grammars `file` is to be answered for. */
  async ask(file: vscode.Uri): Promise<void> {
    const grammars = await this.server.grammars(file);
    const items = grammars.map((uri, at) => ({ label: nameOf(uri), description: at === 0 ? "in use" : "", uri }));
    const chosen = await vscode.window.showQuickPick(items, { title: `Work on ${nameOf(file)} as part of` });
    if (chosen) {
      await this.server.choose(chosen.uri);
    }
  }

  /** Whoever goes to a file that only one grammar has is at work on that grammar. */
  private async follow(): Promise<void> {
    const [only, other] = await this.show();
    if (only && !other) {
      await this.server.choose(only);
    }
  }

  /** Gives the grammars of the file in hand. */
  private async show(): Promise<vscode.Uri[]> {
    const document = vscode.window.activeTextEditor?.document;
    const grammars = document && this.server.serves(document) ? await this.server.grammars(document.uri) : [];
    if (document !== vscode.window.activeTextEditor?.document) {
      return [];
    }
    const [first] = grammars;
    if (!first || isSame(first, document?.uri)) {
      this.item.hide();
    } else {
      this.item.text = `Part of ${nameOf(first)}${grammars.length > 1 ? ` (1 of ${grammars.length})` : ""}`;
      this.item.tooltip = "The grammar that the panel, hovers and hints answer for. Click to choose another.";
      this.item.show();
    }
    return grammars;
  }
}
