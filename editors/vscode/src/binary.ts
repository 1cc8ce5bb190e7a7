// Finding the cgc binary.

import { execFile } from "node:child_process";
import { chmod } from "node:fs/promises";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

/** What `cgc.path` names, if anything. VS Code hides an untrusted workspace's value. */
function configured(): string | undefined {
  const name = vscode.workspace.getConfiguration("cgc").get("path", "").trim();
  if (!/[\\/]/.test(name)) {
    return name || undefined;
  }
  // A relative path must not lead into a folder that the user does not trust.
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  return path.resolve(folder ?? os.homedir(), name.replace(/^~(?=[\\/])/, os.homedir));
}

/** A binary that runs. If there is none, the user is told what to do. */
export async function findBinary(context: vscode.ExtensionContext): Promise<string | undefined> {
  const bundled = context.asAbsolutePath(path.join("bin", process.platform === "win32" ? "cgc.exe" : "cgc"));
  const binary = configured() ?? bundled;
  // Some ways of unpacking an extension lose the permission to execute.
  await chmod(bundled, 0o755).catch(() => undefined);
  try {
    await promisify(execFile)(binary, ["--version"], { timeout: 30_000 });
    return binary;
  } catch {
    const advice =
      binary === bundled
        ? "Install the extension built for this platform, or name a cgc binary in the setting cgc.path."
        : "Correct the setting cgc.path, or empty it to use the binary in the extension.";
    void vscode.window.showErrorMessage(`Cannot run ${binary}. ${advice}`, "Open Settings").then(async (choice) => {
      if (choice) {
        await vscode.commands.executeCommand("workbench.action.openSettings", "cgc.path");
      }
    });
    return undefined;
  }
}
