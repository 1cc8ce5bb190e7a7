// Colours, from the server's semantic tokens for the part in view.

import { StateEffect, StateField, type Extension, type Text } from "@codemirror/state";
import { Decoration, EditorView, ViewPlugin, type DecorationSet } from "@codemirror/view";
import type { SemanticTokens } from "vscode-languageserver-protocol";
import { offset, position, type Source } from "./source";

const recolour = StateEffect.define<DecorationSet>();

const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(recolour))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** Each token is five numbers, and its place counts from the token before. */
function decorations(text: Text, { data }: SemanticTokens, types: string[]): DecorationSet {
  const ranges = [];
  let line = 0;
  let character = 0;
  for (let at = 0; at < data.length; at += 5) {
    const [lines = 0, columns = 0, length = 0, type = 0] = data.slice(at, at + 4);
    line += lines;
    character = lines === 0 ? character + columns : columns;
    const from = offset(text, { line, character });
    if (length > 0) {
      ranges.push(Decoration.mark({ class: `token-${types[type] ?? ""}` }).range(from, from + length));
    }
  }
  return Decoration.set(ranges);
}

export function colours(source: Source, types: string[]): Extension {
  const renew = async (view: EditorView) => {
    // The server hears of an edit only after this update.
    await Promise.resolve();
    const text = view.state.doc;
    const range = { start: position(text, view.viewport.from), end: position(text, view.viewport.to) };
    const tokens = await source.ask<SemanticTokens>("textDocument/semanticTokens/range", { range });
    if (tokens) {
      view.dispatch({ effects: recolour.of(decorations(text, tokens, types)) });
    }
  };
  const follower = ViewPlugin.define((view) => {
    void renew(view);
    return {
      update: ({ docChanged, viewportChanged }) => {
        if (docChanged || viewportChanged) {
          void renew(view);
        }
      },
    };
  });
  return [marks, follower];
}
