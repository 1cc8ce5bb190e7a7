// The editor's own features, and the hovers and completions that it gets from the server.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintGutter, lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers, type Tooltip } from "@codemirror/view";
import purify from "dompurify";
import { marked } from "marked";
import type { CompletionList, MarkupContent } from "vscode-languageserver-protocol";
import { position, span, type Source } from "./source";

const look = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--vscode-editor-font-family)", lineHeight: "1.5" },
  ".cm-content": { caretColor: "currentColor" },
  ".cm-gutters": { background: "var(--background)", color: "var(--vscode-descriptionForeground)", border: "0" },
  ".cm-tooltip, .cm-panels": { background: "var(--raised)", color: "inherit", borderColor: "var(--line)" },
});

async function hover(source: Source, at: number): Promise<Tooltip | null> {
  const params = { position: position(source.text, at) };
  const answer = await source.ask<{ contents: MarkupContent }>("textDocument/hover", params);
  if (!answer) {
    return null;
  }
  const dom = document.createElement("div");
  dom.className = "hover";
  // The server escapes the user's text. A grammar may come from a stranger's link, so this does not rely on it.
  dom.innerHTML = purify.sanitize(marked.parse(answer.contents.value, { async: false }));
  return { pos: at, create: () => ({ dom }) };
}

async function complete(source: Source, context: CompletionContext): Promise<CompletionResult | null> {
  const text = context.state.doc;
  if (!context.explicit && !context.matchBefore(/[\p{L}[@]$/u)) {
    return null;
  }
  const list = await source.ask<CompletionList>("textDocument/completion", { position: position(text, context.pos) });
  const edit = list?.items[0]?.textEdit;
  if (!edit || !("range" in edit)) {
    return null;
  }
  const options = list.items.map(({ label, detail, textEdit }) => ({ label, detail, apply: textEdit?.newText }));
  return { from: span(text, edit.range).from, options };
}

export function editing(source: Source): Extension {
  return [
    look,
    lineNumbers(),
    lintGutter(),
    history(),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "Grammar source" }),
    hoverTooltip((_, at) => hover(source, at)),
    // None is chosen for the user, so Enter stays a new line.
    autocompletion({ override: [(context) => complete(source, context)], selectOnOpen: false, icons: false }),
    keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
  ];
}
