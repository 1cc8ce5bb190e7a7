// Putting the extension together, on any platform.

import * as vscode from "vscode";
import { build } from "./building";
import { newGrammar } from "./creating";
import { grammarInHand, showSource } from "./documents";
import { GrammarChoice } from "./grammars";
import { importGrammar } from "./importing";
import { followUndoneMoves } from "./moves";
import { SentencePanel } from "./panel";
import { Server, type MakeClient } from "./server";
import { TestExplorer } from "./tests";
import { offerSnippets } from "./typing";

let running: Server | undefined;

type Commands = Record<string, (...args: never[]) => unknown>;

function commands(server: Server, panel: SentencePanel, choice: GrammarChoice): Commands {
  // A button or a menu names its file. The palette names none, and the panel's button names the panel.
  const named = (given: unknown) =>
    given instanceof vscode.Uri && given.scheme !== "webview-panel" ? given : undefined;
  const onGrammar = (act: (uri: vscode.Uri) => unknown) => async (given: unknown) => {
    const uri = named(given) ?? (await grammarInHand(panel.uri));
    if (uri) {
      await act(uri);
    }
  };
  const begin = async (uri: vscode.Uri | undefined) => {
    if (uri) {
      await showSource(uri);
      panel.show({ uri }, "sentence");
    }
  };
  return {
    "cgc.newGrammar": async () => begin(await newGrammar(server)),
    "cgc.import": async (given: unknown, selected: unknown) => {
      const sources: unknown[] = Array.isArray(selected) ? selected : [given];
      await begin(await importGrammar(server, sources.flatMap((each) => named(each) ?? [])));
    },
    "cgc.chooseGrammar": onGrammar((uri) => choice.ask(uri)),
    "cgc.build": onGrammar((uri) => build(server, uri)),
    "cgc.trySentence": onGrammar((uri) => {
      panel.show({ uri }, "sentence");
    }),
    "cgc.showSamples": onGrammar((uri) => {
      panel.show({ uri }, "samples");
    }),
    "cgc.fixAll": onGrammar(async (uri) => {
      await showSource(uri);
      await vscode.commands.executeCommand("editor.action.fixAll");
    }),
    "cgc.showDerivation": async (uri?: string, at?: { line: number }, sentence?: string) => {
      const editor = vscode.window.activeTextEditor;
      if (uri !== undefined && at) {
        await panel.showTest(vscode.Uri.parse(uri), at.line, sentence);
      } else if (editor) {
        await panel.showTest(editor.document.uri, editor.selection.active.line);
      }
    },
    "cgc.getStarted": async () => {
      const open = () => vscode.commands.executeCommand("workbench.action.openWalkthrough", "cgc.cgc#start");
      // VS Code may learn of an extension's tours only as it opens its first, and then shows another.
      await open();
      await open();
      // In half a window VS Code leaves out the tour's pages.
      if (vscode.window.tabGroups.all.length > 1) {
        await vscode.commands.executeCommand("workbench.action.toggleMaximizeEditorGroup");
      }
    },
    "cgc.showOutput": () => {
      server.output.show();
    },
    "cgc.restart": () => server.restart(),
  };
}

export async function activateWith(context: vscode.ExtensionContext, makeClient: MakeClient): Promise<void> {
  const server = (running = new Server(context, makeClient));
  const panel = new SentencePanel(context.extensionUri, server);
  const choice = new GrammarChoice(server);
  context.subscriptions.push(
    panel,
    choice,
    followUndoneMoves(server),
    offerSnippets(),
    new TestExplorer(server),
    ...Object.entries(commands(server, panel, choice)).map(([name, run]) => vscode.commands.registerCommand(name, run)),
    // The view has no items, so it shows its buttons.
    vscode.window.registerTreeDataProvider<vscode.TreeItem>("cgc.start", {
      getChildren: () => [],
      getTreeItem: (item) => item,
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
