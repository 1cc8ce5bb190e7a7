// The command Build.

import * as path from "node:path";
import * as vscode from "vscode";
import { runCgc } from "./command-line";
import { isSame } from "./documents";
import { notify } from "./notices";
import type { Server } from "./server";

/** Builds each grammar that holds `file`. */
export async function build(server: Server, file: vscode.Uri): Promise<void> {
  const saved = file.scheme === "untitled" ? await vscode.workspace.save(file) : file;
  if (!saved) {
    return;
  }
  const mains = await server.grammars(saved);
  for (const main of mains.length > 0 ? mains : [saved]) {
    await buildGrammar(server, main);
  }
}

/** Saves the grammar's files, and compiles it. */
async function buildGrammar(server: Server, main: vscode.Uri): Promise<void> {
  const files = await server.files(main);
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
