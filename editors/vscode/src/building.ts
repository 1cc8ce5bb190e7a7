// The command Build.

import * as path from "node:path";
import * as vscode from "vscode";
import { runCgc } from "./command-line";
import { isSame } from "./documents";
import { notify } from "./notices";
import type { Server } from "./server";

/** Saves the grammar that holds `file`, and compiles it from its main file. */
export async function build(server: Server, file: vscode.Uri): Promise<void> {
  const saved = file.scheme === "untitled" ? await vscode.workspace.save(file) : file;
  if (!saved) {
    return;
  }
  const files = await server.files(saved);
  const main = files[0] ?? saved;
  if (main.scheme !== "file") {
    notify("Error", "Only a grammar on disk can be built.");
    return;
  }
  for (const document of vscode.workspace.textDocuments) {
    if (document.isDirty && files.some((own) => isSame(own, document.uri)) && !(await document.save())) {
      notify("Error", `Nothing was built, as ${path.basename(document.fileName)} could not be saved.`);
      return;
    }
  }
  const ran = await runCgc(server, "Building", path.dirname(main.fsPath), ["build", main.fsPath]);
  if (ran?.succeeded) {
    notify("Information", ran.said);
  } else if (ran) {
    notify("Error", ran.said, { "Show Problems": "workbench.actions.view.problems" });
  }
}
