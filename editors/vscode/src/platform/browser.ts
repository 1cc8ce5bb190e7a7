// The entry point where VS Code runs in a browser alone.

import * as vscode from "vscode";
import { activateWith } from "../extension";
import { HostedClient } from "../hosted/client";
import { inBrowser } from "../hosted/in-browser";

export { deactivate } from "../extension";

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  // The browser cannot fetch every kind of address that an extension may be installed at, but VS Code can read it.
  const script = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(context.extensionUri, "out", "browser-worker.js"));
  const worker = inBrowser(URL.createObjectURL(new Blob([new Uint8Array(script)], { type: "text/javascript" })));
  await activateWith(context, (options) => Promise.resolve(new HostedClient(context.extensionUri, worker, options)));
}
