// Mending imports after a move that VS Code has not announced, which is how it undoes one.

import * as vscode from "vscode";
import { apply } from "./documents";
import type { WorkspaceEdit } from "./protocol";
import type { Server } from "./server";

/** VS Code goes on to undo the edits of the files that are open, and is given this many milliseconds for that. */
const UNDOING = 700;

export function followUndoneMoves(server: Server): vscode.Disposable {
  const announced = new Set<string>();
  const mend = async ({ files }: vscode.FileRenameEvent) => {
    const moves = files.map(({ oldUri, newUri }) => ({ oldUri: oldUri.toString(), newUri: newUri.toString() }));
    const unannounced = moves.filter(({ oldUri }) => !announced.delete(oldUri));
    if (unannounced.length === 0) {
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, UNDOING));
    const edit = await server.request<WorkspaceEdit>("cgc/mendImports", { files: unannounced });
    if (edit) {
      await apply(edit, { keepsSaved: true });
    }
  };
  return vscode.Disposable.from(
    vscode.workspace.onWillRenameFiles(({ files }) => {
      for (const { oldUri } of files) {
        announced.add(oldUri.toString());
      }
    }),
    vscode.workspace.onDidRenameFiles(mend),
  );
}
