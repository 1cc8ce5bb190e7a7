// The commands New Grammar and Import. Each gives the file that it has made.

import * as fs from "node:fs";
import * as os from "node:os";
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

/** Advice to name a format or to look the formats up, in terms of the command line. */
const ABOUT_FORMATS = /; help:.*--(from|help).*/;

const FORMATS = [
  { label: "nltk", description: "A lexicon for NLTK" },
  { label: "openccg", description: "OpenCCG's grammar.xml" },
  { label: "grail", description: "A grammar of Grail or LinearOne" },
  { label: "tsv", description: "A table of words and categories" },
  { label: "auto", description: "Derivations in CCGbank's AUTO format" },
  { label: "prolog", description: "Derivations in Prolog" },
  { label: "tagged", description: "Lines of word|POS|category" },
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
  let free = stem;
  for (let number = 2; fs.existsSync(resolved(free)); number++) {
    free = `${stem}-${number}`;
  }
  const name = await vscode.window.showInputBox({
    title,
    prompt: "The name of the new file",
    value: withEnding(free),
    valueSelection: [0, free.length],
    validateInput: (typed) => {
      if (typed.trim() === "") {
        return "The file needs a name.";
      }
      return fs.existsSync(resolved(typed)) ? "There is a file of that name already." : undefined;
    },
  });
  return name === undefined ? undefined : resolved(name);
}

/** Whether the command has succeeded. If it has failed, the user is told why. */
function reported(ran: Ran | undefined): boolean {
  if (ran && !ran.succeeded) {
    notify("Error", ran.said, DETAILS);
  }
  return ran?.succeeded ?? false;
}

export async function newGrammar(server: Server): Promise<vscode.Uri | undefined> {
  const title = "New Grammar";
  const starter = await vscode.window.showQuickPick(STARTERS, { title, placeHolder: "A small grammar to start from" });
  const file = starter && (await askForFile(title, "grammar"));
  if (!file) {
    return undefined;
  }
  // `cgc init` never replaces a file, but in the dialog the user may have agreed to that.
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "cgc-"));
  try {
    const draft = path.join(scratch, "grammar.cg");
    if (!reported(await runCgc(server, title, scratch, ["init", ...starter.flags, draft]))) {
      return undefined;
    }
    await vscode.workspace.fs.writeFile(vscode.Uri.file(file), fs.readFileSync(draft));
    return vscode.Uri.file(file);
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

/** Asks for the format if cgc has advised naming one. */
async function formatAfter(ran: Ran | undefined): Promise<string | undefined> {
  if (!ran || !ABOUT_FORMATS.test(ran.said)) {
    return undefined;
  }
  const placeHolder = ran.said.replace(ABOUT_FORMATS, "");
  const title = "If it is in one of these formats, choose that";
  return (await vscode.window.showQuickPick(FORMATS, { title, placeHolder, ignoreFocusOut: true }))?.label;
}

/** Makes one grammar of the `given` files or folders, or else of files that the user is asked for. */
export async function importGrammar(server: Server, given: vscode.Uri[]): Promise<vscode.Uri | undefined> {
  const title = "Import a lexicon, grammar, treebank or table";
  const dialog = { title, openLabel: "Import", defaultUri: firstFolder(), canSelectMany: true };
  const chosen = given.length > 0 ? given : ((await vscode.window.showOpenDialog(dialog)) ?? []);
  const sources = chosen.map(({ fsPath }) => fsPath);
  const file = sources[0] && (await askForFile("Import", path.parse(sources[0]).name));
  if (!file) {
    return undefined;
  }
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const run = (...flags: string[]) =>
    runCgc(server, "Importing", path.dirname(file), ["import", ...flags, ...sources, "-o", file]);
  let ran = await run();
  const format = ran?.succeeded ? undefined : await formatAfter(ran);
  if (format) {
    ran = await run("--from", format);
  }
  // The editor has no flags, and has just offered what this advice is about.
  if (!reported(ran && { ...ran, said: ran.said.replace(ABOUT_FORMATS, "") })) {
    return undefined;
  }
  if (ran?.hasWarnings) {
    notify("Warning", `Not everything could be imported into ${path.basename(file)} as it is.`, DETAILS);
  }
  return vscode.Uri.file(file);
}
