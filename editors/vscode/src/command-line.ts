// Running one command of cgc on the user's behalf.

import { execFile } from "node:child_process";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Server } from "./server";

export interface Ran {
  succeeded: boolean;
  /** What it has said to the user, on one line and without warnings and notes. */
  said: string;
  hasWarnings: boolean;
}

function summarised(text: string): Omit<Ran, "succeeded"> {
  // An error is drawn with signs in its margin. A line that it quotes has a frame and a number.
  const unquoted = text.split("\n").filter((line) => !/^\s*(\d+ │|[╭╰·])/.test(line));
  const lines = unquoted.map((line) => line.replace(/^[\s×│]+/, "").trim());
  const said = lines.filter((line) => line !== "" && !/^(warning:|note:|and \d+ more)/.test(line));
  return { said: said.join("; "), hasWarnings: lines.some((line) => line.startsWith("warning:")) };
}

/** Shows that `work` is going on, with a button to cancel it. */
export async function withProgress<Result>(
  title: string,
  work: (token: vscode.CancellationToken) => Promise<Result>,
): Promise<Result> {
  const progress = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(progress, (_, token) => work(token));
}

/**
 * Paths in `args` are absolute, and what is said names them from `folder`. All output goes to the
 * channel. There is no result if the user cancels, or if there is no binary, which they have been told.
 */
export async function runCgcUntil(
  token: vscode.CancellationToken,
  server: Server,
  folder: string,
  args: string[],
): Promise<Ran | undefined> {
  const binary = await server.whenStarted();
  if (binary === undefined) {
    return undefined;
  }
  // Windows looks for a bare name in the working folder first, and the workspace may not be trusted.
  const options = { cwd: os.homedir(), maxBuffer: Infinity, env: { ...process.env, NO_COLOR: "1" } };
  return new Promise((resolve) => {
    const child = execFile(binary, args, options, (error, stdout, stderr) => {
      server.output.append(`> cgc ${args.join(" ")}\n${stdout}${stderr}`);
      const text = stderr === "" && error ? error.message : stderr;
      const ran = { succeeded: !error, ...summarised(text.replaceAll(folder + path.sep, "")) };
      resolve(token.isCancellationRequested ? undefined : ran);
    });
    token.onCancellationRequested(() => child.kill());
  });
}

/** As `runCgcUntil`, for a command that is all of the work. */
export function runCgc(server: Server, title: string, folder: string, args: string[]): Promise<Ran | undefined> {
  return withProgress(title, (token) => runCgcUntil(token, server, folder, args));
}
