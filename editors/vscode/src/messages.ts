// What passes between the extension and the page of the panel.

import type {
  Figure,
  Keyword,
  Location,
  Look,
  Phrase,
  Repairs,
  Samples,
  Sayings,
  Sheet,
  Trial,
  WorkspaceEdit,
} from "./protocol";

/** What the page can ask for, each with its parameters and its answer. */
export interface Calls {
  /** Without a phrase, it is about the test that the panel follows. */
  try: { params: { phrase: Phrase | null; most: number }; answer: Trial };
  repair: { params: Phrase; answer: Repairs };
  samples: { params: { seed: number; longest: number }; answer: Samples };
  say: { params: { meaning: string; goal: string }; answer: Sayings };
  draw: { params: Look; answer: Figure[] };
  keep: { params: Phrase & { keyword: Keyword }; answer: null };
  apply: { params: WorkspaceEdit; answer: null };
  /** By the URI of its main file. */
  choose: { params: string; answer: null };
  reveal: { params: Location; answer: null };
  saveSvg: { params: Sheet; answer: null };
  copyLatex: { params: Sheet; answer: null };
}

export type Name = keyof Calls;
export type Params<Called extends Name> = Calls[Called]["params"];
/** Any call may come to nothing, as when the server has stopped. */
export type Answer<Called extends Name> = Calls[Called]["answer"] | null;

export interface Call<Called extends Name = Name> {
  kind: "call";
  id: number;
  name: Called;
  params: Params<Called>;
}

export type FromPage = Call | { kind: "cancel"; id: number } | { kind: "ready" };

/** What a command has opened the panel for. */
export type Purpose = "sentence" | "samples" | "test";

export interface NamedFile {
  uri: string;
  name: string;
}

/** What VS Code keeps of the page while its window is reloaded. */
export interface SavedPage {
  file: NamedFile;
  phrase: Phrase;
  tab: "sentence" | "samples";
}

export type ToPage =
  | { kind: "answer"; id: number; answer: unknown }
  /** The panel is now about `file`. Without a purpose, the user has only gone to another grammar. */
  | { kind: "shown"; file: NamedFile; purpose: Purpose | null }
  /** The main files of the grammars that have that file, the one that answers first. */
  | { kind: "grammars"; grammars: NamedFile[] }
  /** The grammar has changed. */
  | { kind: "changed" };
