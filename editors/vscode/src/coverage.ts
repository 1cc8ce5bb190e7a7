// Which entries the tests use, as the Test Explorer shows coverage.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import { asRange } from "./documents";
import type { Server } from "./server";

/** A word, stem or pattern on one line. */
interface Word {
  range: Range;
  entries: number;
  unused: string[];
}

/** VS Code counts statements, so each entry is one. */
export class EntryCoverage extends vscode.FileCoverage {
  constructor(
    uri: vscode.Uri,
    private readonly words: Word[],
  ) {
    const total = words.reduce((sum, word) => sum + word.entries, 0);
    const unused = words.reduce((sum, word) => sum + word.unused.length, 0);
    super(uri, new vscode.TestCoverageCount(total - unused, total));
  }

  /** A word that is used in part has a branch for each entry that is not. */
  details(): vscode.StatementCoverage[] {
    return this.words.map(({ range, entries, unused }) => {
      const isUsed = unused.length < entries;
      const place = asRange(range);
      const missed = unused.map((entry) => new vscode.BranchCoverage(false, place, entry));
      const isPartial = isUsed && missed.length > 0;
      return new vscode.StatementCoverage(
        isUsed,
        place,
        isPartial ? [new vscode.BranchCoverage(true, place), ...missed] : [],
      );
    });
  }
}

/** For the URI of a main file, and then of each of its files, the lines of some tests. */
export type Chosen = Map<string, Record<string, number[]>>;

/** What the `chosen` tests cover. An entry that several grammars share is used if any uses it. */
export async function coverageOf(
  server: Server,
  chosen: Chosen,
  token: vscode.CancellationToken,
): Promise<EntryCoverage[]> {
  const key = ({ range }: Word) => `${range.start.line}:${range.start.character}`;
  const byFile = new Map<string, Map<string, Word>>();
  for (const [main, tests] of chosen) {
    const grammar = vscode.Uri.parse(main);
    const files = await server.about<{ uri: string; words: Word[] }[]>(grammar, "cgc/coverage", { tests }, token);
    for (const { uri, words } of files ?? []) {
      const name = vscode.Uri.parse(uri).toString();
      const known = byFile.get(name) ?? new Map<string, Word>();
      for (const word of words) {
        const before = known.get(key(word))?.unused;
        known.set(key(word), { ...word, unused: word.unused.filter((entry) => before?.includes(entry) ?? true) });
      }
      byFile.set(name, known);
    }
  }
  return [...byFile]
    .filter(([, words]) => words.size > 0)
    .map(([uri, words]) => new EntryCoverage(vscode.Uri.parse(uri), [...words.values()]));
}
