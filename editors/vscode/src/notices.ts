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

/** The milliseconds that work may take unannounced. VS Code hides a notice that comes soon after three others. */
const BRIEF = 500;

/** Shows that `work` is going on, with a button to cancel it, unless it is brief. */
export async function withProgress<Result>(
  title: string,
  work: (token: vscode.CancellationToken) => Promise<Result>,
): Promise<Result> {
  const source = new vscode.CancellationTokenSource();
  const result = work(source.token);
  const timer = setTimeout(() => {
    const progress = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    void vscode.window.withProgress(progress, (_, token) => {
      token.onCancellationRequested(() => {
        source.cancel();
      });
      return Promise.allSettled([result]);
    });
  }, BRIEF);
  return result.finally(() => {
    clearTimeout(timer);
    source.dispose();
  });
}
