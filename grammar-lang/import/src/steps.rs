//! Replaying a treebank's derivations, to learn which entries and rules they need.
//!
//! Each step is redone with the categories that cgc will really have at that point. Whatever the
//! combinators cannot do becomes a category of a punctuation mark or conjunction, or a unary rule.

use cgc_core::internal::category::{Cat, Categories, Functor, Side};
use cgc_core::internal::settings::{CcgRules, Combination, Raising, Restricted};
use cgc_core::internal::unify::meet;
use cgc_engine::internal::{Combinators, Rule};
use std::collections::{BTreeMap, BTreeSet};

/// A category as the treebank gives it. `X[conj]` is held as `X\X`.
#[derive(Clone, Copy)]
pub struct Label {
    pub cat: Cat,
    pub is_conjunct: bool,
}

/// A part of a sentence that has been replayed.
#[derive(Clone, Copy)]
pub struct Piece {
    cat: Cat,
    /// The word that this piece is, give or take absorbed punctuation.
    word: Option<usize>,
    /// For a conjunction with its right conjunct: the conjunction's word, and that conjunct's category.
    half: Option<(usize, Cat)>,
}

impl From<Cat> for Piece {
    fn from(cat: Cat) -> Piece {
        Piece { cat, word: None, half: None }
    }
}

/// One use of composition or substitution. Its categories are shapes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Combined {
    pub combination: Combination,
    pub side: Side,
    pub crossed: bool,
    pub main: Cat,
    pub other: Cat,
}

/// One use of raising, and how many words had been replayed by then.
pub struct Raised {
    pub from: Cat,
    pub to: Cat,
    pub words: usize,
}

#[derive(Default)]
pub struct Replay {
    pub cats: Categories,
    pub combinators: Combinators,
    pub punctuation: Vec<Cat>,
    pub conjunction: Option<Cat>,
    /// The category that each word so far needs.
    pub words: Vec<Cat>,
    /// The category that the treebank gives it.
    pub labels: Vec<Cat>,
    /// What each word that needs to be a coordinator joins.
    pub joined: BTreeMap<usize, Cat>,
    pub combined: BTreeMap<Combined, usize>,
    /// How many compositions need each rule, by whether it crosses and where its main functor looks.
    pub compositions: BTreeMap<(bool, Side), usize>,
    pub raised: Vec<Raised>,
    /// The category of each constituent, and of each that was a main functor.
    pub constituents: Vec<Cat>,
    pub functors: Vec<Cat>,
    pub rules: CcgRules,
    pub absorbed: BTreeSet<Cat>,
    /// Unary rules, with how often each is needed.
    pub changes: BTreeMap<(Cat, Cat), usize>,
    /// Steps that only a rule made up for them can redo: the two children and the parent.
    pub irregular: Vec<[Cat; 3]>,
}

impl Replay {
    pub fn word(&mut self, label: Label) -> Piece {
        self.words.push(label.cat);
        self.labels.push(label.cat);
        self.constituents.push(label.cat);
        Piece { cat: label.cat, word: Some(self.words.len() - 1), half: None }
    }

    /// The category of `piece`, which is not going to be half of a coordination.
    pub fn settle(&mut self, piece: Piece) -> Cat {
        if let Some((conjunction, conjunct)) = piece.half {
            self.words[conjunction] = self.cats.fun(piece.cat, Side::Right, conjunct);
        }
        piece.cat
    }

    pub fn unary(&mut self, child: Piece, parent: Label) -> Piece {
        if self.unifies(child.cat, parent.cat) {
            return child;
        }
        let from = self.settle(child);
        if self.is_raising(from, parent.cat) {
            self.rules.raising = Raising::Full;
            self.raised.push(Raised { from, to: parent.cat, words: self.words.len() });
        } else {
            *self.changes.entry((from, parent.cat)).or_default() += 1;
        }
        self.made(parent.cat)
    }

    fn made(&mut self, cat: Cat) -> Piece {
        self.constituents.push(cat);
        cat.into()
    }

    pub fn binary(&mut self, left: Piece, right: Piece, parent: Label) -> Piece {
        if let Some(piece) =
            self.absorb(left, right, parent).or_else(|| self.absorb(right, left, parent))
        {
            return piece;
        }
        let left_cat = self.settle(left);
        if let Some((conjunction, conjunct)) = right.half {
            let joined =
                self.unified(left_cat, conjunct).and_then(|cat| self.unified(cat, parent.cat));
            let modifier = self.cats.fun(parent.cat, Side::Left, left_cat);
            let explicit = self.cats.fun(modifier, Side::Right, conjunct);
            self.words[conjunction] = if joined.is_some() { Cat::COORDINATOR } else { explicit };
            self.joined.extend(joined.map(|cat| (conjunction, cat)));
            return self.made(joined.unwrap_or(parent.cat));
        }
        if let Some(word) =
            left.word.filter(|_| self.is_connective(left_cat) && self.is_half(right.cat, parent))
        {
            return Piece { cat: parent.cat, word: None, half: Some((word, right.cat)) };
        }
        for (rule, cat) in self.combinators.between(&mut self.cats, left_cat, right.cat) {
            if let Some(cat) = self.unified(cat, parent.cat) {
                self.allow(rule, left_cat, right.cat);
                return self.made(cat);
            }
        }
        let (head, side, other) = if self.is_connective(left_cat) {
            (left, Side::Right, right)
        } else {
            (right, Side::Left, left)
        };
        let functor = self.cats.fun(parent.cat, side, other.cat);
        if let Some(word) = head.word.filter(|_| self.is_connective(head.cat)) {
            self.words[word] = functor;
        } else {
            *self.changes.entry((head.cat, functor)).or_default() += 1;
            self.irregular.push([left_cat, right.cat, parent.cat]);
        }
        self.made(parent.cat)
    }

    fn is_connective(&self, cat: Cat) -> bool {
        self.conjunction == Some(cat) || self.punctuation.contains(&cat)
    }

    /// Parsers write `X\X` where CCGbank has `X[conj]`.
    fn is_half(&self, conjunct: Cat, parent: Label) -> bool {
        let modifies = |f: Functor| {
            [f.result, f.arg].map(|cat| self.cats.shape(cat)) == [self.cats.shape(conjunct); 2]
        };
        parent.is_conjunct
            || self.cats.functor(parent.cat).is_some_and(|f| f.side == Side::Left && modifies(f))
    }

    fn absorb(&mut self, mark: Piece, kept: Piece, parent: Label) -> Option<Piece> {
        // `absorb` takes words, and not a phrase that has the category of a mark.
        let is_mark = mark.word.is_some() && self.punctuation.contains(&mark.cat);
        if !is_mark || !self.unifies(kept.cat, parent.cat) {
            return None;
        }
        self.absorbed.insert(mark.cat);
        Some(kept)
    }

    fn is_raising(&self, from: Cat, to: Cat) -> bool {
        let outer = self.cats.functor(to).filter(|_| self.cats.as_atom(from).is_some());
        let both = outer.and_then(|outer| Some((outer, self.cats.functor(outer.arg)?)));
        both.is_some_and(|(outer, inner)| {
            outer.side != inner.side
                && outer.result == inner.result
                && self.cats.shape(inner.arg) == self.cats.shape(from)
        })
    }

    fn unifies(&mut self, a: Cat, b: Cat) -> bool {
        self.unified(a, b).is_some()
    }

    /// The treebank's label may add to what a step gives. Whatever fits the sum fits the bare result too.
    fn unified(&mut self, a: Cat, b: Cat) -> Option<Cat> {
        meet(&mut self.cats, a, b)
    }

    /// Notes that the grammar needs `rule` for these neighbours.
    fn allow(&mut self, rule: Rule, left: Cat, right: Cat) {
        let premises = |side| if side == Side::Right { [left, right] } else { [right, left] };
        match rule {
            Rule::Apply(side) => self.functors.push(premises(side)[0]),
            Rule::Compose { side, crossed, degree } => {
                let [main, other] = premises(side);
                let passed = self.cats.spine(other).take(degree.into());
                let kinds: BTreeSet<bool> = passed.map(|functor| functor.side != side).collect();
                for crosses in kinds {
                    let degrees =
                        if crosses { &mut self.rules.crossed } else { &mut self.rules.harmonic };
                    degrees[side as usize] = degrees[side as usize].max(degree);
                    *self.compositions.entry((crosses, side)).or_default() += 1;
                }
                self.functors.push(main);
                self.note(Combination::Composition(degree), side, crossed, [main, other]);
            }
            Rule::Substitute { side, crossed } => {
                // Plain `substitution` keeps to the faster index, but only shares an atom on the right.
                let is_plain =
                    |f: Functor| f.side == Side::Right && self.cats.as_atom(f.arg).is_some();
                let form = Restricted::free(Combination::Substitution, side, crossed);
                if self.cats.functor(premises(side)[1]).is_some_and(is_plain) {
                    self.rules.substitution = true;
                } else if !self.rules.modal.restricted.contains(&form) {
                    self.rules.modal.restricted.push(form);
                }
                self.note(Combination::Substitution, side, crossed, premises(side));
            }
            _ => unreachable!("{rule:?} is no combinator"),
        }
    }

    fn note(&mut self, combination: Combination, side: Side, crossed: bool, premises: [Cat; 2]) {
        let [main, other] = premises.map(|cat| self.cats.shape(cat));
        *self.combined.entry(Combined { combination, side, crossed, main, other }).or_default() +=
            1;
    }
}
