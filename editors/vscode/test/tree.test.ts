// Moving about in a derivation, and comparing two.

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Step } from "../src/protocol";
import { Tree, type Direction } from "../webview/tree";

function word(text: string, category = "x", meaning: string | null = null): Step[] {
  return [{ rule: "lex", category, word: text, meaning, premises: 0, entry: null }];
}

function phrase(...premises: Step[][]): Step[] {
  return [
    { rule: ">", category: "x", word: null, meaning: null, premises: premises.length, entry: null },
    ...premises.flat(),
  ];
}

function covered(tree: Tree, steps: Iterable<number>): string[] {
  return [...steps].map((step) => tree.words(step).join(" "));
}

const [a, b, c, d, e, f] = [word("a"), word("b"), word("c"), word("d"), word("e"), word("f")];

void test("arrows lead from word to word, and round what is folded", () => {
  const tree = new Tree([...phrase(phrase(a, b), phrase(c, d)), ...e]);
  const walk = (folded: number[], ...directions: Direction[]) => {
    let at = 0;
    return covered(
      tree,
      directions.map((direction) => (at = tree.neighbour(at, direction, folded))),
    );
  };
  assert.deepEqual(walk([], "up", "up", "right", "right", "down", "left"), ["a b", "a", "b", "c", "c d", "a b"]);
  assert.deepEqual(walk([4], "up", "up", "right", "right", "up", "right", "right"), [
    "a b",
    "a",
    "b",
    "c d",
    "c d",
    "e",
    "e",
  ]);
  assert.deepEqual(walk([], "down", "left"), ["a b c d", "a b c d"]);
});

void test("two bracketings differ in their phrases, and what they share is folded", () => {
  const shared = phrase(phrase(c, d), phrase(e, f));
  const one = new Tree(phrase(phrase(a, b), shared));
  const other = new Tree(phrase(a, phrase(b, shared)));
  assert.deepEqual(covered(one, one.difference(other)), ["a b c d e f", "a b"]);
  assert.deepEqual(covered(other, other.difference(one)), ["a b c d e f", "b c d e f"]);
  assert.deepEqual(covered(one, one.phrasesWithout(one.difference(other))), ["c d e f"]);
});

void test("a comparison is narrowed to the phrase in which the readings differ", () => {
  const around = (inner: Step[]) => new Tree(phrase(a, phrase(inner, e)));
  const narrowed = around(phrase(phrase(b, c), d)).narrowed(around(phrase(b, phrase(c, d))));
  assert.deepEqual(
    narrowed.map((tree) => tree.steps),
    [phrase(phrase(b, c), d), phrase(b, phrase(c, d))],
  );
  assert.deepEqual(around(b).narrowed(around(b))[0].words(0), ["a", "b", "e"]);
});

void test("two senses of a word differ in that word alone", () => {
  const one = new Tree(phrase(a, word("bank", "n", "shore")));
  assert.deepEqual(covered(one, one.difference(new Tree(phrase(a, word("bank", "n", "lender"))))), ["bank"]);
});

void test("a word with a space in it does not shift what follows", () => {
  const one = new Tree(phrase(word("a b"), c));
  assert.deepEqual(covered(one, one.difference(new Tree(phrase(phrase(a, b), c)))), ["a b"]);
});
