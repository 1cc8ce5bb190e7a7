// The command Build.

import * as vscode from "vscode";
import { decode } from "./bytes";
import { baseName, isSame, replaceFile } from "./documents";
import { notify, withProgress } from "./notices";
import type { Built } from "./protocol";
import type { Server } from "./server";

/** Saves the files of the grammar of `main`, and tells whether it can be built. If not, the user is told why. */
async function prepare(server: Server, main: vscode.Uri): Promise<boolean> {
  const files = await server.files(main);
  for (const document of vscode.workspace.textDocuments) {
    if (document.isDirty && files.some((own) => isSame(own, document.uri)) && !(await document.save())) {
      notify("Error", `Nothing was built, as ${baseName(document.uri)} could not be saved.`);
      return false;
    }
  }
  return true;
}

async function buildOne(server: Server, main: vscode.Uri, token: vscode.CancellationToken) {
  const { bytes, tally } = (await server.about<Built>(main, "cgc/build", {}, token)) ?? {
    bytes: null,
    tally: "the server has not answered",
  };
  if (bytes === null) {
    return { succeeded: false, said: `${baseName(main)}: ${tally}; nothing was built` };
  }
  const output = main.with({ path: `${main.path.replace(/\.cg$/i, "")}.cgb` });
  const compiled = decode(bytes);
  return replaceFile(output, compiled).then(
    () => ({ succeeded: true, said: `built ${baseName(output)} (${compiled.length} bytes) with ${tally}` }),
    (error: unknown) => ({ succeeded: false, said: `cannot write ${baseName(output)}: ${String(error)}` }),
  );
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
  const results: Awaited<ReturnType<typeof buildOne>>[] = [];
  await withProgress("Building", async (token) => {
    for (const main of mains) {
      const result = await buildOne(server, main, token);
      if (token.isCancellationRequested) {
        return;
      }
      results.push(result);
    }
  });
  const said = results.map((result) => result.said).join("; ");
  if (results.some((result) => !result.succeeded)) {
    notify("Error", said, { "Show Problems": "workbench.actions.view.problems" });
  } else if (results.length > 0) {
    notify("Information", said);
  }
}
