// Keeping to the line of one test while its file is edited.

import * as vscode from "vscode";

export class FollowedTest {
  constructor(
    document: vscode.TextDocument,
    public line: number,
    public sentence: string | undefined,
  ) {
    this.seek(document);
  }

  follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    let rewritten = false;
    for (const { range, text } of contentChanges) {
      if (range.end.isBeforeOrEqual(new vscode.Position(this.line, 0))) {
        this.line += text.split("\n").length - 1 - (range.end.line - range.start.line);
      } else {
        rewritten ||= !range.isSingleLine && range.start.line <= this.line;
      }
    }
    // After an edit of many lines at once, such as formatting, only the sentence tells where the test went.
    if (rewritten) {
      this.seek(document);
    }
  }

  /** Moves to the nearest line that tests the sentence, if there is one. */
  private seek(document: vscode.TextDocument): void {
    if (this.sentence === undefined) {
      return;
    }
    const quoted = `"${this.sentence.replace(/["\\]/g, "\\$&")}"`;
    const holds = (at: number) => at >= 0 && at < document.lineCount && document.lineAt(at).text.includes(quoted);
    for (let distance = 0; distance <= Math.max(this.line, document.lineCount); distance++) {
      const found = [this.line + distance, this.line - distance].find(holds);
      if (found !== undefined) {
        this.line = found;
        return;
      }
    }
  }
}
