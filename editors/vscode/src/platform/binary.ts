// Finding the cgc binary.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { chmod } from "node:fs/promises";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { notify } from "../notices";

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

/** A binary that runs. If there is one that does not, the user is told why. */
export async function findBinary(context: vscode.ExtensionContext): Promise<string | undefined> {
  const bundled = context.asAbsolutePath(path.join("bin", process.platform === "win32" ? "cgc.exe" : "cgc"));
  const binary = configured() ?? bundled;
  if (binary === bundled && !existsSync(bundled)) {
    return undefined;
  }
  // Some ways of unpacking an extension lose the permission to execute.
  await chmod(bundled, 0o755).catch(() => undefined);
  try {
    await promisify(execFile)(binary, ["--version"], { timeout: 30_000 });
    return binary;
  } catch (error) {
    const cause = (error instanceof Error ? error.message : String(error)).trim();
    const advice = binary === bundled ? "" : " Correct or empty the setting cgc.path.";
    notify("Warning", `Cannot run ${binary} (${cause}). The slower server in the extension is used.${advice}`);
    return undefined;
  }
}
