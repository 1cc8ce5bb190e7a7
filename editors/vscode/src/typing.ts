// Help with typing that the server cannot give.

import * as vscode from "vscode";
import snippets from "../snippets.json";
import { isGrammar } from "./documents";

/**
 * Offers the snippets where a statement starts. They have a `word` and no `prefix`, as VS Code would
 * offer one with a prefix anywhere, also inside a sentence.
 */
export function offerSnippets(): vscode.Disposable {
  const items = Object.entries(snippets).map(([name, { word, description, body }]) => {
    const item = new vscode.CompletionItem({ label: word, description: name }, vscode.CompletionItemKind.Snippet);
    item.detail = description;
    item.insertText = new vscode.SnippetString(body.join("\n"));
    return item;
  });
  return vscode.languages.registerCompletionItemProvider("cg", {
    provideCompletionItems: (document, { line, character }) =>
      /^\s*[a-z]*$/.test(document.lineAt(line).text.slice(0, character)) ? items : [],
  });
}

/** Brings the cursor back when lenses that arrive above it push its line out of view. */
export function keepCursorInView(): vscode.Disposable {
  const earlier = new WeakMap<vscode.TextEditor, { top: number; showsCursor: boolean }>();
  const look = (editor: vscode.TextEditor | undefined) => {
    const top = editor?.visibleRanges[0]?.start.line;
    const bottom = editor?.visibleRanges.at(-1)?.end.line;
    if (!editor || top === undefined || bottom === undefined || !isGrammar(editor.document)) {
      return;
    }
    const cursor = editor.selection.active;
    const before = earlier.get(editor);
    earlier.set(editor, { top, showsCursor: top <= cursor.line && cursor.line <= bottom });
    // If the user had scrolled, another line would be at the top.
    if (before?.showsCursor && before.top === top && cursor.line > bottom) {
      editor.revealRange(new vscode.Range(cursor, cursor));
    }
  };
  look(vscode.window.activeTextEditor);
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(look),
    vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => {
      look(textEditor);
    }),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
      look(textEditor);
    }),
  );
}
