// The grammars that this browser keeps.

import type { Phrase } from "../../vscode/src/protocol";

export interface Work extends Phrase {
  name: string;
  text: string;
}

const PREFIX = "cgc/grammar/";
const LAST = "cgc/last";

export function names(): string[] {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  return keys.map((key) => key.slice(PREFIX.length)).sort();
}

export function load(name: string): Work | undefined {
  const stored = localStorage.getItem(PREFIX + name);
  return stored === null ? undefined : (JSON.parse(stored) as Work);
}

export function last(): Work | undefined {
  return load(localStorage.getItem(LAST) ?? "");
}

/** Stores `work`, whose text was `known` when last stored. If another text has that name, it gets a new one. */
export function keep(work: Work, known: string): Work {
  let { name } = work;
  for (let number = 2; (load(name)?.text ?? known) !== known; number++) {
    name = `${work.name.replace(/(-\d+)?\.cg$/, "")}-${number}.cg`;
  }
  localStorage.setItem(PREFIX + name, JSON.stringify({ ...work, name }));
  localStorage.setItem(LAST, name);
  return { ...work, name };
}

export function forget(name: string): void {
  localStorage.removeItem(PREFIX + name);
}
