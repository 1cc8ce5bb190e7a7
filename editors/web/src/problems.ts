// Diagnostics: underlined in the text, and listed below it with their fixes.

import { setDiagnostics } from "@codemirror/lint";
import type { CodeAction, Diagnostic, PublishDiagnosticsParams } from "vscode-languageserver-protocol";
import { span, type Source } from "./source";

const SEVERITIES = ["error", "warning", "info", "hint"] as const;
/** How many problems are listed, and how many fixes of each. */
const MOST = { problems: 20, fixes: 3 };

function severityOf({ severity = 1 }: Diagnostic) {
  return SEVERITIES[severity - 1] ?? "error";
}

function button(text: string, act: () => void): HTMLButtonElement {
  return Object.assign(document.createElement("button"), { textContent: text, onclick: act });
}

async function addFixes(source: Source, diagnostic: Diagnostic, item: HTMLElement): Promise<void> {
  const context = { diagnostics: [diagnostic], only: ["quickfix"] };
  const actions = await source.ask<CodeAction[]>("textDocument/codeAction", { range: diagnostic.range, context });
  for (const { title, edit } of actions?.slice(0, MOST.fixes) ?? []) {
    item.append(
      button(title, () => {
        source.apply(edit);
        source.view.focus();
      }),
    );
  }
}

function listed(source: Source, diagnostic: Diagnostic): HTMLElement {
  const item = Object.assign(document.createElement("li"), { className: severityOf(diagnostic) });
  const [summary = ""] = (diagnostic.message as string).split("\n");
  const message = button(`Line ${diagnostic.range.start.line + 1}: ${summary}`, () => {
    source.reveal(diagnostic.range);
  });
  item.append(Object.assign(message, { className: "message" }));
  void addFixes(source, diagnostic, item);
  return item;
}

export function showProblems(source: Source, list: Element): void {
  source.server.on("textDocument/publishDiagnostics", ({ version, diagnostics }: PublishDiagnosticsParams) => {
    if (version !== source.version) {
      return;
    }
    const marks = diagnostics.map((each) => ({
      ...span(source.text, each.range),
      severity: severityOf(each),
      message: each.message as string,
    }));
    source.view.dispatch(setDiagnostics(source.view.state, marks));
    const worst = [...diagnostics].sort((one, other) => (one.severity ?? 1) - (other.severity ?? 1));
    list.replaceChildren(...worst.slice(0, MOST.problems).map((each) => listed(source, each)));
  });
}
