// The entry point.

import * as vscode from "vscode";
import { DerivationPanel } from "./panel";
import { Server } from "./server";
import { registerTasks } from "./tasks";
import { TestExplorer } from "./tests";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(context));
  const panel = new DerivationPanel(context.extensionUri, server);
  context.subscriptions.push(
    panel,
    new TestExplorer(server),
    registerTasks(server),
    vscode.commands.registerCommand("cgc.restart", () => server.restart()),
    vscode.commands.registerCommand("cgc.showDerivation", (uri?: string, at?: { line: number }, sentence?: string) => {
      const editor = vscode.window.activeTextEditor;
      if (uri !== undefined && at) {
        panel.show(vscode.Uri.parse(uri), at.line, sentence);
      } else if (editor) {
        panel.show(editor.document.uri, editor.selection.active.line);
      }
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("cgc.path") || change.affectsConfiguration("cgc.maxDiagnostics")) {
        await server.restart();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
