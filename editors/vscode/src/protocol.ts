// The requests that cgc adds to the protocol, as the server takes and answers them.

import type { Location, WorkspaceEdit } from "vscode-languageclient";

export type { Location, WorkspaceEdit };

export type Keyword = "accept" | "reject";

/** How a test ends. None passes while its grammar has an error. */
export type Verdict = "passed" | "failed" | "errored";

/** The test that the grammar has of a sentence, if any. */
export interface Kept {
  kept: Keyword | null;
  verdict: Verdict | null;
}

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

export interface Trial extends Phrase, Kept {
  calculus: string;
  status: "accepted" | "rejected" | "unknown-word" | "gave-up" | "unreadable";
  /** In decimal, as it can pass any number type. */
  count: string | null;
  isUpperBound: boolean;
  /** Why the calculus may have derivations that no search looked at. */
  caveat: string | null;
  readings: Reading[];
  hasMore: boolean;
  pieces: Step[];
  problem: Problem | null;
}

export interface Repair {
  title: string;
  edit?: WorkspaceEdit;
  /** What to ask in place of the sentence. */
  phrase?: Phrase;
}

export interface Repairs {
  problem: Problem;
  repairs: Repair[];
}

export interface Sample extends Kept {
  sentence: string;
}

export interface Samples {
  sentences: Sample[];
  gaveUpAt: number | null;
}

/** The sentences that have a meaning. */
export interface Sayings {
  sentences: Sample[];
  hasMore: boolean;
  /** Why there is none, or how far the search went. */
  note: string | null;
}

/** A derivation as the user has chosen to see it. */
export interface Look {
  calculus: string;
  steps: Step[];
  folded: number[];
  features: boolean;
  meanings: boolean;
  /** The pixels that it is wrapped to, before zooming. */
  width: number | null;
  /** The steps that another reading lacks. */
  marked: number[];
  caption: string | null;
}

/** All that the panel shows, to be saved or copied. */
export interface Sheet extends Look {
  compared?: Look;
}

export interface Figure {
  part: { number: number; step: number } | null;
  svg: string;
}

export interface Built {
  /** The `.cgb` in base64, unless the grammar has an error. */
  bytes: string | null;
  /** How many errors, warnings and hints it has, in words. */
  tally: string;
}

export interface Imported {
  text: string | null;
  /** Why there is no text. */
  refusal: string | null;
  /** Whether naming one of the `FORMATS` might help. */
  needsFormat: boolean;
  notes: string[];
  warnings: string[];
}

export const FORMATS = [
  { label: "nltk", description: "A lexicon for NLTK" },
  { label: "openccg", description: "OpenCCG's grammar.xml" },
  { label: "grail", description: "A grammar of Grail or LinearOne" },
  { label: "tsv", description: "A table of words and categories" },
  { label: "auto", description: "Derivations in CCGbank's AUTO format" },
  { label: "prolog", description: "Derivations in Prolog" },
  { label: "tagged", description: "Lines of word|POS|category" },
];
