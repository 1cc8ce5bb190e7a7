// A list of steps as the trees that it spells. Steps go by their index.

import type { Step } from "../src/protocol";

export type Direction = "left" | "right" | "up" | "down";

interface Node {
  step: Step;
  conclusion: number | undefined;
  premises: number[];
  /** The first step that is not above this one. */
  end: number;
  /** The letters of the sentence that it covers. Words will not do, as readings may cut them differently. */
  from: number;
  to: number;
}

/** A comparison folds what the readings share, if it has more words than this. */
const SHORT_PHRASE = 3;

export class Tree {
  private readonly nodes: Node[] = [];
  private readonly roots: number[] = [];

  constructor(readonly steps: Step[]) {
    const open: Node[] = [];
    const indices: number[] = [];
    let letters = 0;
    for (const [at, step] of steps.entries()) {
      const node = { step, conclusion: indices.at(-1), premises: [], end: at + 1, from: letters, to: letters };
      (open.at(-1)?.premises ?? this.roots).push(at);
      this.nodes.push(node);
      open.push(node);
      indices.push(at);
      letters += step.word?.replace(/\s/g, "").length ?? 0;
      for (let last = open.at(-1); last && last.premises.length === last.step.premises; last = open.at(-1)) {
        last.end = at + 1;
        last.to = letters;
        open.pop();
        indices.pop();
      }
    }
  }

  private node(at: number): Node {
    const node = this.nodes[at];
    if (!node) {
      throw new RangeError(`there is no step ${at}`);
    }
    return node;
  }

  /** The same for derivations that differ only in their labels, and so can keep their folds. */
  get shape(): string {
    return JSON.stringify(this.steps.map(({ word, premises }) => word ?? premises));
  }

  words(at: number): string[] {
    return this.steps.slice(at, this.node(at).end).flatMap(({ word }) => word ?? []);
  }

  /** Where an arrow key leads. Premises are drawn above, and from a word it goes sideways to a word. */
  neighbour(at: number, direction: Direction, folded: readonly number[]): number {
    const shown = (step: number) => (folded.includes(step) ? [] : this.node(step).premises);
    if (direction === "up" || direction === "down") {
      return (direction === "up" ? shown(at)[0] : this.node(at).conclusion) ?? at;
    }
    let next: number | undefined;
    for (
      let step: number | undefined = at;
      step !== undefined && next === undefined;
      step = this.node(step).conclusion
    ) {
      const { conclusion } = this.node(step);
      const row = conclusion === undefined ? this.roots : this.node(conclusion).premises;
      next = row[row.indexOf(step) + (direction === "right" ? 1 : -1)];
    }
    while (next !== undefined && shown(at).length === 0 && shown(next).length > 0) {
      next = shown(next).at(direction === "right" ? 0 : -1);
    }
    return next ?? at;
  }

  /** Two readings share a step if it makes the same of the same words, by the same rule or entry. */
  private identity(at: number): string {
    const { step, from, to, premises } = this.node(at);
    const source = step.word === null ? premises.map((premise) => this.node(premise).to) : [step.meaning, step.entry];
    return JSON.stringify([from, to, step.category, step.rule, source]);
  }

  /** The steps that `other` lacks. */
  difference(other: Tree): Set<number> {
    const theirs = new Set(other.steps.map((_, at) => other.identity(at)));
    return new Set([...this.steps.keys()].filter((at) => !theirs.has(this.identity(at))));
  }

  /** The steps whose derivations hold all that `other` lacks, from the outermost. */
  private holders(other: Tree): number[] {
    const marked = [...this.difference(other)];
    const [first = 0, last = this.steps.length - 1] = [marked[0], marked.at(-1)];
    return [...this.steps.keys()].filter((at) => at <= first && last < this.node(at).end);
  }

  /** The derivations, here and in `other`, of the shortest phrase outside which the two agree. */
  narrowed(other: Tree): [Tree, Tree] {
    const span = (tree: Tree, at: number) => `${tree.node(at).from} ${tree.node(at).to}`;
    const above = (tree: Tree, at: number) => new Tree(tree.steps.slice(at, tree.node(at).end));
    const theirs = new Map(other.holders(this).map((at) => [span(other, at), at]));
    for (const own of this.holders(other).reverse()) {
      const counterpart = theirs.get(span(this, own));
      if (counterpart !== undefined) {
        return [above(this, own), above(other, counterpart)];
      }
    }
    return [this, other];
  }

  /** The largest long phrases that hold none of `marked`. */
  phrasesWithout(marked: ReadonlySet<number>): number[] {
    const within = (at: number): number[] => {
      const { end, premises } = this.node(at);
      if ([...marked].some((step) => at <= step && step < end)) {
        return premises.flatMap(within);
      }
      return this.words(at).length > SHORT_PHRASE ? [at] : [];
    };
    return marked.size === 0 ? [] : this.roots.flatMap(within);
  }
}
