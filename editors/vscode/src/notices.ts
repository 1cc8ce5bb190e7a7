// Notifications.

import * as vscode from "vscode";

/** VS Code makes a link of `[text](target)` in a notification, and a file's name or an error may hold that. */
function asText(message: string): string {
  return message.replaceAll("](", "]\u2060(");
}

/** Shows `message` with a button for each of `actions`, which names the command that it runs. */
export function notify(
  level: "Information" | "Warning" | "Error",
  message: string,
  actions: Record<string, string> = {},
): void {
  void vscode.window[`show${level}Message`](asText(message), ...Object.keys(actions)).then(async (choice) => {
    const command = choice && actions[choice];
    if (command) {
      await vscode.commands.executeCommand(command);
    }
  });
}

/** Shows that `work` is going on, with a button to cancel it. */
export async function withProgress<Result>(
  title: string,
  work: (token: vscode.CancellationToken) => Promise<Result>,
): Promise<Result> {
  const progress = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(progress, (_, token) => work(token));
}
