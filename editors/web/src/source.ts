// The grammar in the editor, kept in step with the server's copy.

import { EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";
import type { Position, Range, WorkspaceEdit } from "vscode-languageserver-protocol";
import type { Connection } from "../../vscode/src/hosted/connection";

export const URI = "playground:/grammar.cg";

export function position(text: Text, offset: number): Position {
  const line = text.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

export function offset(text: Text, { line, character }: Position): number {
  if (line >= text.lines) {
    return text.length;
  }
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

export function span(text: Text, { start, end }: Range): { from: number; to: number } {
  return { from: offset(text, start), to: offset(text, end) };
}

export class Source {
  readonly view: EditorView;
  version = 0;
  private changed = new AbortController();

  constructor(
    readonly server: Connection,
    parent: Element,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): Text {
    return this.view.state.doc;
  }

  /** Puts another grammar in the editor. Undoing does not lead back to the last one. */
  show(doc: string, extensions: Extension): void {
    this.advance();
    this.view.setState(EditorState.create({ doc, extensions: [EditorView.updateListener.of(this.follow), extensions] }));
    const textDocument = { uri: URI, languageId: "cg", version: this.version, text: this.text.toString() };
    this.server.notify("textDocument/didClose", { textDocument });
    this.server.notify("textDocument/didOpen", { textDocument });
  }

  /** A request about the text as it is now. There is no answer once that has changed. */
  ask<Answer>(method: string, params: object, signal = this.changed.signal): Promise<Answer | null> {
    return this.server.request(method, { ...params, textDocument: { uri: URI } }, signal);
  }

  /** Applies an edit of the server's and scrolls to it, unless the text has changed since it was made. */
  apply(edit: WorkspaceEdit | null | undefined): void {
    for (const part of edit?.documentChanges ?? []) {
      if ("edits" in part && part.textDocument.version === this.version) {
        const changes = part.edits.flatMap((each) =>
          "newText" in each ? { ...span(this.text, each.range), insert: each.newText } : [],
        );
        this.view.dispatch({ changes, effects: EditorView.scrollIntoView(changes[0]?.from ?? 0) });
      }
    }
  }

  reveal(range: Range): void {
    const { from, to } = span(this.text, range);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }

  private advance(): void {
    this.version++;
    this.changed.abort();
    this.changed = new AbortController();
  }

  private readonly follow = ({ changes, docChanged, startState: { doc } }: ViewUpdate): void => {
    if (!docChanged) {
      return;
    }
    this.advance();
    const contentChanges: { range: Range; text: string }[] = [];
    // The last comes first, so that each range still counts in the old text.
    changes.iterChanges((from, to, _from, _to, inserted) => {
      contentChanges.unshift({ range: { start: position(doc, from), end: position(doc, to) }, text: String(inserted) });
    });
    this.server.notify("textDocument/didChange", { textDocument: { uri: URI, version: this.version }, contentChanges });
  };
}
