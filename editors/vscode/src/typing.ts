// Help with typing that the server cannot give.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient";
import snippets from "../snippets.json";
import { provideCodeActions } from "./fix-menu";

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

/** VS Code does not tell when it has drawn the lenses, so these are the milliseconds after which to look. */
const SETTLING = [150, 600, 2_000];

function showsCursor({ visibleRanges, selection: { active } }: vscode.TextEditor): boolean {
  return visibleRanges.some(({ start, end }) => start.line <= active.line && active.line <= end.line);
}

/** The line on which the last edit ended, until its lenses have come. */
let typed: { document: vscode.TextDocument; line: number } | undefined;

/** Brings the cursor back if the lenses that are about to be drawn push its line out of view. */
function keepCursorInView(editor: vscode.TextEditor): void {
  const top = () => editor.visibleRanges[0]?.start.line ?? 0;
  let before: number | undefined;
  const reveal = () => {
    // Lenses leave the first line where it is, and a user who scrolls does not.
    if (editor === vscode.window.activeTextEditor && Math.abs(top() - (before ?? top())) <= 1) {
      editor.revealRange(new vscode.Range(editor.selection.active, editor.selection.active));
    }
  };
  reveal();
  for (const delay of SETTLING) {
    setTimeout(() => {
      before ??= top();
      reveal();
    }, delay);
  }
}

/** Makes up for answers that come while the user has gone on. */
export const lateAnswers: Middleware = {
  didChange: (event, next) => {
    const last = event.contentChanges.at(-1);
    typed = last && { document: event.document, line: last.range.start.line + last.text.split("\n").length - 1 };
    return next(event);
  },

  provideCodeLenses: async (document, token, next) => {
    const lenses = await next(document, token);
    const editor = vscode.window.activeTextEditor;
    // Just after an edit, what VS Code says is in view may still be from before it.
    const isTyping = typed?.document === document && typed.line === editor?.selection.active.line;
    if (editor?.document === document && !token.isCancellationRequested && (isTyping || showsCursor(editor))) {
      typed = undefined;
      keepCursorInView(editor);
    }
    return lenses;
  },

  provideCodeActions,
};
