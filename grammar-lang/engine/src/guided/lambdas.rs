//! The senses of phrases as lambda terms, each numbered once and each step worked out once.

use super::Mask;
use crate::meaning::{COMPOSED, combined, pointwise, raised};
use crate::rule::Rule;
use crate::table::{Table, ids};
use cgc_core::internal::meaning::{Equivalence, Guide, Term, normalise};
use rustc_hash::FxHashMap;

ids! {
    /// What a phrase means.
    pub struct Sense;
}

impl Sense {
    /// Anything at all. Only a lambda that discards it can make use of it.
    pub const ANY: Sense = Sense(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Application, composition or substitution.
    Combine(Rule),
    /// It takes the first sense alone.
    Raise,
    /// With the sense of the coordinator, and the arguments that are passed on.
    Coordinate(Sense, u32),
}

pub struct Lambdas {
    guide: Guide,
    /// By which the senses are numbered.
    equivalence: Equivalence,
    /// Each term, with the constants that it has and that the whole has once.
    senses: Table<Sense, (Term, Mask)>,
    /// Terms that are equivalent may still differ in how much they repeat.
    numbers: FxHashMap<(String, usize), Sense>,
    made: FxHashMap<(Operation, Sense, Sense), Option<Sense>>,
    /// How many terms have been reduced, which is where the time goes.
    pub reductions: usize,
}

fn leaves(term: &Term) -> usize {
    let count = std::cell::Cell::new(0);
    term.any(&|_| {
        count.set(count.get() + 1);
        false
    });
    count.get()
}

impl Lambdas {
    /// Senses that are the same by `equivalence` become one.
    pub fn new(guide: Guide, equivalence: Equivalence) -> Lambdas {
        let mut senses = Table::default();
        // No term can spell this constant, so the guide admits nothing that keeps it.
        senses.push((Term::constant("\n"), Mask::default()));
        let numbers = FxHashMap::default();
        Lambdas { guide, equivalence, senses, numbers, made: FxHashMap::default(), reductions: 0 }
    }

    fn once(&self, counts: &[usize]) -> Mask {
        Mask::of((0..counts.len()).filter(|&at| counts[at] == 1 && self.guide.counts()[at] == 1))
    }

    /// The sense of `term`, unless it can be no part of the whole.
    pub fn of(&mut self, term: &Term) -> Option<Sense> {
        self.reductions += 1;
        let term = normalise(term).ok()?;
        let mask = self.once(&self.guide.admits(&term)?);
        let size = if self.equivalence == Equivalence::Logical { leaves(&term) } else { 0 };
        let number = self.numbers.entry((self.equivalence.key(&term), size));
        Some(*number.or_insert_with(|| self.senses.push((term, mask))))
    }

    /// A sense that keeps `term` as it is written: how a coordinator passes arguments on depends on that.
    pub fn of_coordinator(&mut self, term: Term) -> Option<Sense> {
        let mask = self.once(&self.guide.admits(&normalise(&term).ok()?)?);
        Some(self.senses.push((term, mask)))
    }

    pub fn mask(&self, sense: Sense) -> Mask {
        self.senses[sense].1
    }

    pub fn whole_mask(&self) -> Mask {
        self.once(self.guide.counts())
    }

    pub fn is_whole(&self, sense: Sense) -> bool {
        self.mask(sense) == self.whole_mask() && self.guide.is_met_by(&self.senses[sense].0)
    }

    /// `function` applied to `sense`.
    pub fn through(&mut self, function: &Term, sense: Sense) -> Option<Sense> {
        let made = self.of(&function.clone().app(self.senses[sense].0.clone()));
        made.or((sense == Sense::ANY).then_some(sense))
    }

    pub fn make(&mut self, operation: Operation, left: Sense, right: Sense) -> Option<Sense> {
        if left == Sense::ANY && right == Sense::ANY {
            return Some(Sense::ANY);
        }
        if operation != Operation::Raise && self.mask(left).meets(self.mask(right)) {
            return None;
        }
        if let Some(&known) = self.made.get(&(operation, left, right)) {
            return known;
        }
        let [first, second] = [left, right].map(|sense| self.senses[sense].0.clone());
        let made = self.of(&match operation {
            Operation::Combine(rule) => combined(rule, first, second),
            Operation::Raise => raised(first),
            Operation::Coordinate(word, arity) => {
                pointwise(self.senses[word].0.clone(), first, second, arity, COMPOSED)
            }
        });
        self.made.insert((operation, left, right), made);
        made
    }
}
