// The entry point where VS Code runs in a browser alone.

import * as vscode from "vscode";
import { activateWith } from "../extension";
import { HostedClient } from "../hosted/client";
import { inBrowser } from "../hosted/in-browser";

export { deactivate } from "../extension";

export function activate(context: vscode.ExtensionContext): Promise<void> {
  const worker = inBrowser(vscode.Uri.joinPath(context.extensionUri, "out", "browser-worker.js").toString(true));
  return activateWith(context, (options) => Promise.resolve(new HostedClient(context.extensionUri, worker, options)));
}
