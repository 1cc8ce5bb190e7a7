// The commands New Grammar and Import. Each gives the file that it has made.

import * as fs from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { runCgc, type Ran } from "./command-line";
import { notify } from "./notices";
import type { Server } from "./server";

const DETAILS = { "Show Output": "cgc.showOutput" };

const STARTERS = [
  { label: "Classical categorial grammar", detail: "Application alone, in Lambek's notation: np\\s", flags: [] },
  {
    label: "Combinatory Categorial Grammar",
    detail: "Composition and raising, in Steedman's notation: S\\NP",
    flags: ["--ccg"],
  },
];

function firstFolder(): vscode.Uri | undefined {
  return vscode.workspace.workspaceFolders?.map(({ uri }) => uri).find(({ scheme }) => scheme === "file");
}

/** The path of a `.cg` file to write: by its name if a folder is open, and else through a dialog. */
async function askForFile(title: string, stem: string): Promise<string | undefined> {
  const withEnding = (name: string) => (name.endsWith(".cg") ? name : `${name}.cg`);
  const folder = firstFolder();
  if (!folder) {
    const chosen = await vscode.window.showSaveDialog({ title, filters: { Grammar: ["cg"] } });
    return chosen?.fsPath;
  }
  const resolved = (name: string) => path.resolve(folder.fsPath, withEnding(name.trim()));
  const name = await vscode.window.showInputBox({
    title,
    prompt: "The name of the new file",
    value: withEnding(stem),
    valueSelection: [0, stem.length],
    validateInput: (typed) => {
      if (typed.trim() === "") {
        return "The file needs a name.";
      }
      return fs.existsSync(resolved(typed)) ? "There is a file of that name already." : undefined;
    },
  });
  return name === undefined ? undefined : resolved(name);
}

async function make(server: Server, title: string, file: string, args: string[]): Promise<Ran | undefined> {
  const ran = await runCgc(server, title, path.dirname(file), args);
  if (ran && !ran.succeeded) {
    notify("Error", ran.said, DETAILS);
  }
  return ran?.succeeded ? ran : undefined;
}

export async function newGrammar(server: Server): Promise<vscode.Uri | undefined> {
  const title = "New Grammar";
  const starter = await vscode.window.showQuickPick(STARTERS, { title, placeHolder: "A small grammar to start from" });
  const file = starter && (await askForFile(title, "grammar"));
  if (!file || !(await make(server, title, file, ["init", ...starter.flags, file]))) {
    return undefined;
  }
  return vscode.Uri.file(file);
}

export async function importGrammar(server: Server, given?: vscode.Uri): Promise<vscode.Uri | undefined> {
  const title = "Import a lexicon, grammar, treebank or table";
  const source =
    given ?? (await vscode.window.showOpenDialog({ title, openLabel: "Import", defaultUri: firstFolder() }))?.[0];
  const file = source && (await askForFile("Import", path.parse(source.fsPath).name));
  const ran = file && (await make(server, "Importing", file, ["import", source.fsPath, "-o", file]));
  if (!ran) {
    return undefined;
  }
  if (ran.hasWarnings) {
    notify("Warning", `Not everything in ${path.basename(source.fsPath)} could be imported as it is.`, DETAILS);
  }
  return vscode.Uri.file(file);
}
