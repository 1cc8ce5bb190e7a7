// The entry point where VS Code has Node. The server is a binary if one runs, and else WebAssembly.

import * as os from "node:os";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { activateWith } from "../extension";
import { HostedClient } from "../hosted/client";
import { inNode } from "../hosted/in-node";
import { findBinary } from "./binary";
import { registerTasks } from "./tasks";

export { deactivate } from "../extension";

export function activate(context: vscode.ExtensionContext): Promise<void> {
  let binary: string | undefined;
  context.subscriptions.push(registerTasks(() => binary));
  return activateWith(context, async (clientOptions) => {
    binary = await findBinary(context);
    if (binary === undefined) {
      const worker = inNode(context.asAbsolutePath("out/node-worker.js"));
      return new HostedClient(context.extensionUri, worker, clientOptions);
    }
    // Windows looks for a bare name in the working folder first.
    const options = vscode.workspace.isTrusted ? {} : { cwd: os.homedir() };
    return new LanguageClient("cgc", "cgc", { command: binary, args: ["lsp"], options }, clientOptions);
  });
}
