// The requests behind the panel, as `cgc lsp` takes and answers them.

import type { Location, WorkspaceEdit } from "vscode-languageclient";

export type { Location, WorkspaceEdit };

export type Keyword = "accept" | "reject";

export interface Phrase {
  sentence: string;
  /** The category that it should have. Empty for that of sentences. */
  goal: string;
}

/** In a list of steps, each comes before its premises. */
export interface Step {
  rule: string;
  category: string;
  word: string | null;
  meaning: string | null;
  /** How many it has. */
  premises: number;
  entry: Location | null;
}

export interface Reading {
  meaning: string | null;
  score: string | null;
  steps: Step[];
}

export interface Problem {
  message: string;
  notes: string[];
  related: { text: string; message: string; location: Location }[];
}

export interface Trial extends Phrase {
  calculus: string;
  status: "accepted" | "rejected" | "unknown-word" | "gave-up" | "unreadable";
  /** In decimal, as it can pass any number type. */
  count: string | null;
  isUpperBound: boolean;
  readings: Reading[];
  hasMore: boolean;
  pieces: Step[];
  problem: Problem | null;
  kept: Keyword | null;
}

export type Repair = { title: string } & ({ edit: WorkspaceEdit } | { phrase: Phrase });

export interface Repairs {
  problem: Problem;
  repairs: Repair[];
}

export interface Samples {
  sentences: { sentence: string; kept: Keyword | null }[];
  gaveUpAt: number | null;
}

/** A derivation as the user has chosen to see it. */
export interface Look {
  calculus: string;
  steps: Step[];
  folded: number[];
  features: boolean;
  meanings: boolean;
}

export interface Figure {
  part: { number: number; step: number } | null;
  svg: string;
}
