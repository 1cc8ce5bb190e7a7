// Finding, showing and changing the documents of a grammar.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import type { Location, WorkspaceEdit } from "./protocol";

export function isGrammar(document: vscode.TextDocument): boolean {
  return document.languageId === "cg";
}

export function isSame(one: vscode.Uri, other: vscode.Uri | undefined): boolean {
  return one.toString() === other?.toString();
}

export function nameOf(uri: vscode.Uri): string {
  return vscode.workspace.asRelativePath(uri);
}

export function baseName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

/** Writes a draft and then renames it, so that nobody sees half a file. */
export async function replaceFile(uri: vscode.Uri, bytes: Uint8Array): Promise<void> {
  const { fs } = vscode.workspace;
  const draft = vscode.Uri.joinPath(uri, "..", `.${baseName(uri)}.${crypto.randomUUID()}`);
  try {
    // Renaming would remove a folder of that name, with all that is in it.
    if (await fs.stat(uri).then(({ type }) => type & vscode.FileType.Directory, () => false)) {
      throw new Error(`${baseName(uri)} is a folder`);
    }
    await fs.writeFile(draft, bytes);
    await fs.rename(draft, uri, { overwrite: true });
  } catch (error) {
    await fs.delete(draft).then(undefined, () => undefined);
    throw error;
  }
}

export function asRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** The grammar that a command is about: the one in hand, `recent`, one in view, or one of the workspace. */
export async function grammarInHand(recent: vscode.Uri | undefined): Promise<vscode.Uri | undefined> {
  const inHand = vscode.window.activeTextEditor?.document;
  const inView = vscode.window.visibleTextEditors.map(({ document }) => document).find(isGrammar);
  const obvious = inHand && isGrammar(inHand) ? inHand.uri : (recent ?? inView?.uri);
  if (obvious) {
    return obvious;
  }
  const all = await vscode.workspace.findFiles("**/*.cg", undefined, 500);
  if (all.length === 0) {
    if (await vscode.window.showInformationMessage("There is no grammar here yet.", "New Grammar")) {
      await vscode.commands.executeCommand("cgc.newGrammar");
    }
    return undefined;
  }
  const items = all.map((uri) => ({ label: nameOf(uri), uri }));
  items.sort((one, other) => one.label.localeCompare(other.label));
  const chosen = items.length === 1 ? items[0] : await vscode.window.showQuickPick(items, { title: "Which grammar?" });
  if (chosen) {
    await showSource(chosen.uri);
  }
  return chosen?.uri;
}

/** Shows a file where it is in view already, or else where other grammars are, so that it does not cover the panel. */
export async function showSource(uri: vscode.Uri, selection?: vscode.Range): Promise<void> {
  const editors = vscode.window.visibleTextEditors;
  const beside =
    editors.find(({ document }) => isSame(document.uri, uri)) ?? editors.find(({ document }) => isGrammar(document));
  await vscode.window.showTextDocument(uri, { viewColumn: beside?.viewColumn ?? vscode.ViewColumn.One, selection });
}

export async function reveal({ uri, range }: Location): Promise<void> {
  await showSource(vscode.Uri.parse(uri), asRange(range));
}

/**
 * Applies an edit of the server's and scrolls to it, unless a document has changed since it was made.
 * With `keepsSaved`, the documents that had no unsaved changes are saved.
 */
export async function apply({ documentChanges = [] }: WorkspaceEdit, { keepsSaved = false } = {}): Promise<boolean> {
  const toSave: vscode.TextDocument[] = [];
  const whole = new vscode.WorkspaceEdit();
  for (const { textDocument, edits } of documentChanges.filter((change) => "edits" in change)) {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(textDocument.uri));
    if (textDocument.version === null ? document.isDirty : textDocument.version !== document.version) {
      return false;
    }
    if (keepsSaved && !document.isDirty) {
      toSave.push(document);
    }
    for (const { range, newText } of edits) {
      whole.replace(document.uri, asRange(range), newText);
    }
  }
  const isApplied = await vscode.workspace.applyEdit(whole);
  await Promise.all(toSave.map((document) => document.save()));
  for (const editor of vscode.window.visibleTextEditors) {
    const first = whole.get(editor.document.uri)[0];
    if (first) {
      editor.revealRange(first.range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }
  return isApplied;
}
