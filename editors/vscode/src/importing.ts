// The command Import.

import * as vscode from "vscode";
import { encode } from "./bytes";
import { askForFile } from "./creating";
import { baseName, replaceFile } from "./documents";
import { notify, withProgress } from "./notices";
import { FORMATS, type Imported } from "./protocol";
import type { Server } from "./server";

const DETAILS = { "Show Output": "cgc.showOutput" };

/** The contents of files, by their paths from the folder of the first source. */
type Files = Record<string, string>;

/** Adds the file at `uri`, or those in that folder. A link to a folder is followed only if the user has named it. */
async function gather(files: Files, uri: vscode.Uri, name: string, wanted = /./, depth = Infinity): Promise<void> {
  const { fs } = vscode.workspace;
  if ((await fs.stat(uri)).type & vscode.FileType.File) {
    files[name] = encode(await fs.readFile(uri));
    return;
  }
  for (const [entry, type] of await fs.readDirectory(uri)) {
    const isTaken = type & vscode.FileType.File ? wanted.test(entry) : type === vscode.FileType.Directory && depth > 0;
    if (isTaken && !entry.startsWith(".") && entry !== "node_modules") {
      await gather(files, vscode.Uri.joinPath(uri, entry), name ? `${name}/${entry}` : entry, wanted, depth - 1);
    }
  }
}

async function convert(server: Server, sources: vscode.Uri[], from?: string): Promise<Imported | null> {
  return withProgress("Importing", async (token) => {
    const files: Files = {};
    const names: string[] = [];
    for (const source of sources) {
      const name = names.includes(baseName(source)) ? source.path.slice(1) : baseName(source);
      names.push(name);
      await gather(files, source, name);
      // A grammar of OpenCCG names other files in its folder.
      if (/\.xml$/i.test(name)) {
        await gather(files, vscode.Uri.joinPath(source, ".."), "", /\.(xml|ent)$/i, 2);
      }
    }
    return server.request<Imported>("cgc/import", { files, names, from }, token);
  });
}

/** Makes one grammar of the `given` files or folders, or else of files that the user is asked for. */
export async function importGrammar(server: Server, given: vscode.Uri[]): Promise<vscode.Uri | undefined> {
  const title = "Import a lexicon, grammar, treebank or table";
  const defaultUri = vscode.workspace.workspaceFolders?.[0]?.uri;
  const dialog = { title, openLabel: "Import", defaultUri, canSelectMany: true };
  const sources = given.length > 0 ? given : ((await vscode.window.showOpenDialog(dialog)) ?? []);
  const file = sources[0] && (await askForFile("Import", baseName(sources[0]).replace(/(?<=.)\.[^.]*$/, "")));
  if (!file) {
    return undefined;
  }
  let imported = await convert(server, sources);
  if (imported?.needsFormat) {
    const title = "If it is in one of these formats, choose that";
    const placeHolder = imported.refusal ?? "";
    const format = await vscode.window.showQuickPick(FORMATS, { title, placeHolder, ignoreFocusOut: true });
    imported = format ? await convert(server, sources, format.label) : imported;
  }
  if (!imported) {
    return undefined;
  }
  server.output.appendLine([...imported.notes, ...imported.warnings].join("\n"));
  if (imported.text === null) {
    notify("Error", imported.refusal ?? "", DETAILS);
    return undefined;
  }
  await replaceFile(file, new TextEncoder().encode(imported.text));
  if (imported.warnings.length > 0) {
    notify("Warning", `Not everything could be imported into ${baseName(file)} as it is.`, DETAILS);
  }
  return file;
}
