//! Whether a term could be a part of a wanted meaning.
//!
//! A search for a meaning builds the terms of larger and larger phrases, and drops those that can lead
//! nowhere. Unless a lambda discards it, all that a term spells out ends up in the whole. So:
//!
//! 1. it has no constant more often than the whole has;
//! 2. each constant with its arguments looks like some occurrence in the whole. A part that starts with
//!    a variable may still become anything;
//! 3. what it joins with `&` is in one conjunction of the whole.
//!
//! For `bark(the(\x. old(x) & dog(x)))`, `\P. the(\x. old(x) & P(x))` passes and `the(dog)` does not.

use super::print::word;
use super::{Equivalence, Form, Op, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Under `equivalence logical` a conjunct may turn out to be `true`, so a part may have so many more.
const SPARE_CONJUNCTS: usize = 3;

/// A term without its lambdas and variables, and with its conjunctions flat.
enum Outline {
    /// It starts with a variable.
    Open(Vec<Outline>),
    /// The number of a constant of the whole, and its arguments.
    Headed(usize, Vec<Outline>),
    Joined(Op, Vec<Outline>),
}

pub struct Guide {
    equivalence: Equivalence,
    key: String,
    numbers: FxHashMap<Arc<str>, usize>,
    /// By number: how often the whole has each constant, and its arguments there.
    counts: Vec<usize>,
    occurrences: Vec<Vec<Vec<Outline>>>,
    /// What each conjunction of the whole joins.
    conjunctions: Vec<Vec<Outline>>,
    /// How many times the whole has `&` and `|`.
    joins: usize,
}

fn name_of(head: &Term) -> Option<&str> {
    match head.form() {
        Form::Const(name) | Form::Conjunction(name) => Some(name),
        Form::Op(op) => Some(word(*op)),
        _ => None,
    }
}

/// Whether it is a constant that `equivalence logical` may take away.
fn is_structural(name: &str) -> bool {
    name == "true" || [Op::And, Op::Or, Op::Exists].iter().any(|&op| word(op) == name)
}

/// What the outline of one term has used.
struct Tally {
    counts: Vec<usize>,
    joins: usize,
}

impl Guide {
    /// `whole` is in normal form.
    pub fn new(whole: &Term, equivalence: Equivalence) -> Guide {
        let mut guide = Guide {
            equivalence,
            key: equivalence.key(whole),
            numbers: FxHashMap::default(),
            counts: Vec::new(),
            occurrences: Vec::new(),
            conjunctions: Vec::new(),
            joins: 0,
        };
        guide.number(whole);
        let mut tally = guide.tally();
        guide.occurrences.resize_with(guide.numbers.len(), Vec::new);
        guide.record(whole);
        guide.outline(whole, &mut tally);
        Guide { counts: tally.counts, joins: tally.joins, ..guide }
    }

    fn number(&mut self, term: &Term) {
        match (term.form(), name_of(term)) {
            (Form::Lam(_, body), _) => self.number(body),
            (Form::App(function, argument), _) => {
                self.number(function);
                self.number(argument);
            }
            (_, Some(name)) if !is_structural(name) => {
                let next = self.numbers.len();
                self.numbers.entry(name.into()).or_insert(next);
            }
            _ => {}
        }
    }

    fn record(&mut self, term: &Term) {
        let (head, arguments) = term.unapplied();
        if let Form::Lam(_, body) = head.form() {
            self.record(body);
        }
        if let Some(Outline::Headed(number, outlines)) = name_of(head)
            .filter(|name| !is_structural(name))
            .and_then(|_| self.outline(term, &mut self.tally()))
        {
            self.occurrences[number].push(outlines);
        }
        if term.joined_by(Op::And).is_some()
            && let Some(Outline::Joined(_, members)) = self.outline(term, &mut self.tally())
        {
            self.conjunctions.push(members);
        }
        for argument in arguments {
            self.record(argument);
        }
    }

    fn tally(&self) -> Tally {
        Tally { counts: vec![0; self.numbers.len()], joins: 0 }
    }

    /// `None` if it has a constant that the whole lacks.
    fn outline(&self, mut term: &Term, tally: &mut Tally) -> Option<Outline> {
        loop {
            term = match (term.form(), term.as_existential()) {
                (Form::Lam(_, body), _) | (_, Some((_, body))) => body,
                _ => break,
            };
        }
        for op in [Op::And, Op::Or] {
            if let Some(operands) = term.joined_by(op) {
                tally.joins += 1;
                let mut parts = Vec::new();
                for operand in operands {
                    match self.outline(operand, tally)? {
                        Outline::Joined(own, inner) if own == op => parts.extend(inner),
                        other => parts.push(other),
                    }
                }
                return Some(Outline::Joined(op, parts));
            }
        }
        let (head, arguments) = term.unapplied();
        let arguments = arguments.into_iter().map(|argument| self.outline(argument, tally));
        let arguments: Vec<Outline> = arguments.collect::<Option<_>>()?;
        match name_of(head) {
            Some("true") => Some(Outline::Joined(Op::And, Vec::new())),
            Some(name) if !is_structural(name) => {
                let number = *self.numbers.get(name)?;
                tally.counts[number] += 1;
                Some(Outline::Headed(number, arguments))
            }
            _ => Some(Outline::Open(arguments)),
        }
    }

    /// How often `part` has each constant of the whole, unless it can be no part of that.
    pub fn admits(&self, part: &Term) -> Option<Vec<usize>> {
        let mut tally = self.tally();
        let outline = self.outline(part, &mut tally)?;
        let spare = if self.equivalence == Equivalence::Logical { SPARE_CONJUNCTS } else { 0 };
        let is_within = tally.joins <= self.joins + spare
            && tally.counts.iter().zip(&self.counts).all(|(own, whole)| own <= whole);
        (is_within && self.occurs(&outline)).then_some(tally.counts)
    }

    /// How often the whole has each of its constants.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// Whether a normal form is the whole.
    pub fn is_met_by(&self, term: &Term) -> bool {
        self.equivalence.key(term) == self.key
    }

    fn occurs(&self, part: &Outline) -> bool {
        let is_headed = |member: &&Outline| matches!(member, Outline::Headed(..));
        match part {
            Outline::Joined(Op::And, members) if members.iter().filter(is_headed).count() > 1 => {
                let is_among = |theirs: &Vec<Outline>| {
                    let mut ours = members.iter().filter(is_headed);
                    ours.all(|member| theirs.iter().any(|wanted| self.becomes(member, wanted)))
                };
                self.conjunctions.iter().any(is_among)
                    && members.iter().all(|member| is_headed(&member) || self.occurs(member))
            }
            Outline::Open(inner) | Outline::Joined(_, inner) => {
                inner.iter().all(|each| self.occurs(each))
            }
            Outline::Headed(number, arguments) => {
                self.occurrences[*number].iter().any(|theirs| self.all_become(arguments, theirs))
            }
        }
    }

    /// A part may have had fewer arguments so far, or have more by η.
    fn all_become(&self, ours: &[Outline], theirs: &[Outline]) -> bool {
        ours.iter().zip(theirs).all(|(part, whole)| self.becomes(part, whole))
    }

    fn becomes(&self, part: &Outline, whole: &Outline) -> bool {
        match (part, whole) {
            (Outline::Open(_), _) => self.occurs(part),
            (Outline::Headed(ours, given), Outline::Headed(theirs, wanted)) => {
                ours == theirs && self.all_become(given, wanted)
            }
            (Outline::Headed(..), Outline::Open(_)) => false,
            (Outline::Joined(op, _), _) | (_, Outline::Joined(op, _)) => {
                let [ours, theirs] = [part, whole].map(|outline| match outline {
                    Outline::Joined(own, members) if own == op => &members[..],
                    alone => std::slice::from_ref(alone),
                });
                let is_open = |member: &Outline| matches!(member, Outline::Open(_));
                let is_placed = |member: &Outline| {
                    is_open(member) || theirs.iter().any(|wanted| self.becomes(member, wanted))
                };
                let is_given =
                    |wanted: &Outline| ours.iter().any(|member| self.becomes(member, wanted));
                ours.iter().all(is_placed) && theirs.iter().all(is_given)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Dialect, normalise, parse};
    use super::*;

    #[test]
    fn a_part_passes_only_if_it_can_grow_into_the_whole() {
        let term = |text| normalise(&parse(text, Dialect::Cgc).unwrap().term).unwrap();
        let whole = term(r"see(ann, the(\x. old(x) & dog(x)))");
        let guide = Guide::new(&whole, Equivalence::Logical);
        let parts = [r"\P. the(\x. old(x) & P(x))", "dog", r"\V. V(ann)", r"\y. see(ann, y)"];
        for part in parts.into_iter().chain([r"the(\x. dog(x) & true & old(x))"]) {
            assert!(guide.admits(&term(part)).is_some(), "{part}");
        }
        for other in ["the(dog)", "cat", r"\x. see(x, ann)", r"\x. old(x) & old(x)", "see(the)"] {
            assert!(guide.admits(&term(other)).is_none(), "{other}");
        }
    }
}
