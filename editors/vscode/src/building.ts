// The command Build.

import * as path from "node:path";
import * as vscode from "vscode";
import { runCgcUntil, withProgress, type Ran } from "./command-line";
import { isSame } from "./documents";
import { notify } from "./notices";
import type { Server } from "./server";

/** Saves the files of the grammar of `main`, and tells whether it can be built. If not, the user is told why. */
async function prepare(server: Server, main: vscode.Uri): Promise<boolean> {
  if (main.scheme !== "file") {
    notify("Error", "Only a grammar on disk can be built.");
    return false;
  }
  const files = await server.files(main);
  for (const document of vscode.workspace.textDocuments) {
    if (document.isDirty && files.some((own) => isSame(own, document.uri)) && !(await document.save())) {
      notify("Error", `Nothing was built, as ${path.basename(document.fileName)} could not be saved.`);
      return false;
    }
  }
  return true;
}

/** Builds each grammar that holds `file`. One notice tells of all, as VS Code hides those that follow too quickly. */
export async function build(server: Server, file: vscode.Uri): Promise<void> {
  const saved = file.scheme === "untitled" ? await vscode.workspace.save(file) : file;
  if (!saved) {
    return;
  }
  const holders = await server.grammars(saved);
  const mains = holders.length > 0 ? holders : [saved];
  for (const main of mains) {
    if (!(await prepare(server, main))) {
      return;
    }
  }
  const results: Ran[] = [];
  await withProgress("Building", async (token) => {
    for (const { fsPath } of mains) {
      const ran = await runCgcUntil(token, server, path.dirname(fsPath), ["build", fsPath]);
      if (!ran) {
        return;
      }
      results.push(ran);
    }
  });
  const said = results.map((ran) => ran.said).join("; ");
  if (results.some((ran) => !ran.succeeded)) {
    notify("Error", said, { "Show Problems": "workbench.actions.view.problems" });
  } else if (results.length > 0) {
    notify("Information", said);
  }
}
