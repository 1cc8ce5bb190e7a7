// The command New Grammar, and asking where a new grammar is to go.

import * as vscode from "vscode";
import { replaceFile } from "./documents";
import type { Server } from "./server";

const STARTERS = [
  { label: "Classical categorial grammar", detail: "Application alone, in Lambek's notation: np\\s", ccg: false },
  {
    label: "Combinatory Categorial Grammar",
    detail: "Composition and raising, in Steedman's notation: S\\NP",
    ccg: true,
  },
];

async function exists(uri: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(uri).then(Boolean, () => false);
}

/** A `.cg` file to write: by its name if a folder is open, and else through a dialog. */
export async function askForFile(title: string, stem: string): Promise<vscode.Uri | undefined> {
  const withEnding = (name: string) => (name.endsWith(".cg") ? name : `${name}.cg`);
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  if (!folder) {
    return vscode.window.showSaveDialog({ title, filters: { Grammar: ["cg"] } });
  }
  const resolved = (name: string) => vscode.Uri.joinPath(folder, withEnding(name.trim()));
  let free = stem;
  for (let number = 2; await exists(resolved(free)); number++) {
    free = `${stem}-${number}`;
  }
  const name = await vscode.window.showInputBox({
    title,
    prompt: "The name of the new file",
    value: withEnding(free),
    valueSelection: [0, free.length],
    validateInput: async (typed) => {
      if (typed.trim() === "") {
        return "The file needs a name.";
      }
      return (await exists(resolved(typed))) ? "There is a file of that name already." : undefined;
    },
  });
  return name === undefined ? undefined : resolved(name);
}

/** Gives the file that it has made. */
export async function newGrammar(server: Server): Promise<vscode.Uri | undefined> {
  const title = "New Grammar";
  const starter = await vscode.window.showQuickPick(STARTERS, { title, placeHolder: "A small grammar to start from" });
  const file = starter && (await askForFile(title, "grammar"));
  const text = file && (await server.request<string>("cgc/starter", { ccg: starter.ccg }));
  if (!text) {
    return undefined;
  }
  await replaceFile(file, new TextEncoder().encode(text));
  return file;
}
