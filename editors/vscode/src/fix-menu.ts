// Seeing that the menu of fixes opens, and stays open, when it is asked for just after typing.
//
// Two things that follow an edit would take it away, so the answer waits for them:
// - VS Code asks for the light bulb whenever a diagnostic changes. If its last request was for the menu, it
//   cancels whatever it is waiting for a little later. A menu that is cancelled is asked for again.
// - A new test gets its button in the margin. If the light bulb is there too, the margin widens, which closes menus.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient";

/** The milliseconds from a request for the light bulb to the cancellation. */
const GRACE = 500;
/** The milliseconds that VS Code takes to draw the buttons of the tests that it is given. */
const DRAWING = 600;

let menusAsked = 0;
let wasMenuLast = false;
/** The times by which VS Code has cancelled all that it is going to, and has drawn all buttons. */
let cancelledBy = 0;
let drawnBy = 0;

/** Tells that VS Code is given the tests in so many milliseconds. */
export function expectTests(delay: number): void {
  drawnBy = Math.max(drawnBy, Date.now() + delay + DRAWING);
}

async function waitUntil(time: () => number, token: vscode.CancellationToken): Promise<void> {
  while (Date.now() < time() && !token.isCancellationRequested) {
    await new Promise((resolve) => setTimeout(resolve, time() - Date.now()));
    // A window that is busy replies only after its overdue timers.
    await vscode.commands.executeCommand("noop");
  }
}

/** It changes when the user types or moves. */
function placeInHand(): string {
  const editor = vscode.window.activeTextEditor;
  return JSON.stringify([editor?.document.uri.toString(), editor?.document.version, editor?.selection]);
}

export const provideCodeActions: Middleware["provideCodeActions"] = async (document, range, context, token, next) => {
  if (context.only) {
    return next(document, range, context, token);
  }
  if (context.triggerKind === vscode.CodeActionTriggerKind.Automatic) {
    if (wasMenuLast || Date.now() < cancelledBy) {
      cancelledBy = Date.now() + GRACE;
    }
    wasMenuLast = false;
    return next(document, range, context, token);
  }
  const number = ++menusAsked;
  const place = placeInHand();
  wasMenuLast = true;
  token.onCancellationRequested(() => {
    if (number === menusAsked && place === placeInHand()) {
      void vscode.commands.executeCommand("editor.action.quickFix");
    }
  });
  const mayBeTest = document.lineAt(range.start.line).text.includes('"');
  const actions = await next(document, range, context, token);
  await waitUntil(() => Math.max(cancelledBy, mayBeTest ? drawnBy : 0), token);
  return actions;
};
