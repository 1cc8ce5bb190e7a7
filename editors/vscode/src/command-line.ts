// Running one command of cgc on the user's behalf.

import { execFile } from "node:child_process";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Server } from "./server";

export interface Ran {
  succeeded: boolean;
  /** The lines that it has said to the user, apart from its diagnostics. */
  said: string[];
}

/**
 * Paths in `args` are absolute, and what is said names them from `folder`. All output goes to the
 * channel. There is no result if the user cancels, or if there is no binary, which they have been told.
 */
export async function runCgc(server: Server, title: string, folder: string, args: string[]): Promise<Ran | undefined> {
  const binary = await server.whenStarted();
  if (binary === undefined) {
    return undefined;
  }
  const progress = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  // Windows looks for a bare name in the working folder first, and the workspace may not be trusted.
  const options = { cwd: os.homedir(), maxBuffer: Infinity, env: { ...process.env, NO_COLOR: "1" } };
  return vscode.window.withProgress(
    progress,
    (_, token) =>
      new Promise((resolve) => {
        const child = execFile(binary, args, options, (error, stdout, stderr) => {
          server.output.append(`> cgc ${args.join(" ")}\n${stdout}${stderr}`);
          const text = stderr === "" && error ? error.message : stderr;
          const said = text
            .replaceAll(folder + path.sep, "")
            .split("\n")
            .map((line) => line.trim());
          resolve(token.isCancellationRequested ? undefined : { succeeded: !error, said: said.filter(Boolean) });
        });
        token.onCancellationRequested(() => child.kill());
      }),
  );
}
