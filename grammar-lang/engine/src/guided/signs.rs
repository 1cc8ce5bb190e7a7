//! What phrases make of each other when their senses count: CCG's table of rules, with meanings.
//!
//! Plain `ab` is CCG with application alone. The other calculi are stood in for by composition and
//! raising, which find most of their sentences. [`super::exhaust`] finds the rest.

use super::Mask;
use super::bags::{Bags, Match, bit_of};
use super::fit::Fit;
use super::lambdas::{Lambdas, Operation, Sense};
use super::words::Word;
use crate::budget::Metered;
use crate::ccg::rules::{Origin, Outcome, Rules, Scope};
use crate::ccg::steps::Action;
use crate::flat::of_conjuncts;
use crate::lattice::Lattice;
use crate::search::{Held, Search};
use crate::span::{Position, Span};
use cgc_core::internal::category::{Cat, Functor, Node, Value, has};
use cgc_core::internal::meaning::flat::{Slot, statement};
use cgc_core::internal::meaning::{Guide, Term, normalise};
use cgc_core::internal::settings::{CcgRules, Raising};
use cgc_core::internal::unify::canonical;
use cgc_core::internal::weight::Cost;
use cgc_core::internal::{Calculus, Grammar};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The steps that reducing one term is charged.
const REDUCTION: usize = 40;

/// A phrase, as far as it matters to larger ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sign {
    pub cat: Cat,
    pub mask: Mask,
    /// Under a flat meaning the mask says it all, but for a coordinator, which has its number here.
    pub sense: Sense,
    origin: Origin,
    /// The coordinator before it, if it is waiting for a first conjunct.
    joined_by: Option<(Cat, Sense)>,
}

enum Senses {
    Lambdas(Lambdas),
    /// With each match of a coordinator.
    Flat(Bags, Vec<Match>),
}

/// A rule with one premise, as it serves the meaning in hand.
struct Change {
    number: usize,
    functor: Cat,
    mask: Mask,
    term: Option<Term>,
}

pub struct Signs {
    pub search: Search<'static>,
    rules: Rules,
    /// Whether the grammar's own calculus heeds slash modes.
    has_modes: bool,
    fits: FxHashMap<Cat, Fit>,
    senses: Option<Senses>,
    changes: Vec<Change>,
}

pub type Made = Vec<(Sign, Cost)>;

impl Signs {
    pub fn new(grammar: &Grammar, goals: &[Cat]) -> Signs {
        let mut own = grammar.clone();
        let has_modes = grammar.calculus() == Calculus::Ccg;
        if !has_modes {
            let is_plain = grammar.calculus() == Calculus::Ab && !grammar.settings.sequences;
            let flexible =
                CcgRules { harmonic: [2, 2], raising: Raising::Full, ..CcgRules::default() };
            own.settings.ccg = if is_plain { CcgRules::default() } else { flexible };
        }
        let mut search = Search::new(Held::Shared(Arc::new(own)));
        search.goals = goals.to_vec();
        let fits = FxHashMap::default();
        Signs {
            search,
            rules: Rules::default(),
            has_modes,
            fits,
            senses: None,
            changes: Vec::new(),
        }
    }

    /// Whether it has gathered so much that it should be made anew.
    pub fn is_large(&self) -> bool {
        self.rules.is_large()
    }

    /// Gets ready to say `meaning` with `words`. False if it is too large.
    pub fn aim_at(&mut self, meaning: &Term, words: &[Word]) -> bool {
        let equivalence = self.search.grammar.settings.equivalence;
        self.senses = if self.search.is_flat {
            Bags::new(meaning, self.search.grammar.settings.ccg.modal.is_like_openccg)
                .map(|bags| Senses::Flat(bags, Vec::new()))
        } else {
            Some(Senses::Lambdas(Lambdas::new(Guide::new(meaning, equivalence), equivalence)))
        };
        // Raising looks for functors on either side of a phrase, and any word may stand there.
        let mut cats: Vec<Cat> = words.iter().map(|word| self.heeded(word.entry.cat)).collect();
        cats.sort_unstable();
        cats.dedup();
        let column = || ("_", cats.iter().map(|&cat| cat.into()).collect());
        self.search.lattice = Lattice::of_columns([column(), column(), column()]);
        self.rules.prepare(&mut self.search);
        self.changes.clear();
        for (number, functor) in self.rules.unary_functors().into_iter().enumerate() {
            let rule = self.search.grammar.settings.ccg.changes.get(number);
            let term = rule
                .and_then(|rule| rule.meaning.clone())
                .map(|text| self.search.terms.read(&text));
            let ways = match &term {
                Some(term) if self.search.is_flat => self.filled(functor, term),
                _ => vec![(functor, Mask::default())],
            };
            let change = |(functor, mask)| Change { number, functor, mask, term: term.clone() };
            self.changes.extend(ways.into_iter().map(change));
        }
        self.senses.is_some()
    }

    /// `cat` without the marks that the grammar's calculus ignores.
    fn heeded(&mut self, cat: Cat) -> Cat {
        if let Node::Marked(_, inner) = self.search.cats.node(cat) {
            return self.heeded(inner);
        }
        match self.search.cats.functor(cat) {
            Some(f) if !self.has_modes && self.search.cats.has(cat, has::MODAL | has::SIGN) => {
                let [result, arg] = [f.result, f.arg].map(|part| self.heeded(part));
                self.search.cats.intern(Node::Fun(Functor {
                    result,
                    arg,
                    mode: f.mode.structure(),
                    ..f
                }))
            }
            _ => cat,
        }
    }

    /// Each way for a flat `term` to state some predications, with what that makes of `cat`.
    fn filled(&mut self, cat: Cat, term: &Term) -> Vec<(Cat, Mask)> {
        let Search { cats, grammar, .. } = &mut self.search;
        let term = normalise(&statement(term.clone(), &grammar.signature));
        let (Some(Senses::Flat(bags, _)), Ok(term)) = (&self.senses, term) else {
            return Vec::new();
        };
        let matches = bags.matches(cats, &grammar.signature, cat, &term);
        let filled = |found: Match| {
            let cat = found.filled(cats, cat);
            (canonical(cats, cat), found.mask)
        };
        matches.into_iter().map(filled).collect()
    }

    pub fn whole_mask(&self) -> Mask {
        match &self.senses {
            Some(Senses::Lambdas(lambdas)) => lambdas.whole_mask(),
            Some(Senses::Flat(bags, _)) => bags.whole_mask(),
            None => Mask::default(),
        }
    }

    /// Takes out of the signs of all `words` what two of them may both say.
    pub fn allow_restating(&mut self, words: &mut [&mut Sign]) {
        let Some(Senses::Flat(bags, _)) = &mut self.senses else { return };
        let mut masks: Vec<Mask> = words.iter().map(|sign| sign.mask).collect();
        masks.sort_unstable();
        masks.dedup();
        bags.allow_restating(&masks);
        let of_words = words.iter_mut().map(|sign| &mut sign.mask);
        for mask in of_words.chain(self.changes.iter_mut().map(|change| &mut change.mask)) {
            *mask = mask.and(bags.whole_mask());
        }
    }

    /// The sign of `word` that means anything at all.
    pub fn any(&mut self, word: &Word) -> Sign {
        let cat = self.heeded(word.entry.cat);
        let cat = self.rules.word(&mut self.search.cats, cat);
        Sign {
            cat,
            mask: Mask::default(),
            sense: Sense::ANY,
            origin: Origin::Plain,
            joined_by: None,
        }
    }

    pub fn of_word(&mut self, word: &Word) -> Vec<Sign> {
        let sign = self.any(word);
        let Search { cats, grammar, .. } = &self.search;
        let is_coordinator = cats.is_coordinator(sign.cat);
        match &mut self.senses {
            Some(Senses::Lambdas(lambdas)) => {
                let sense = if is_coordinator {
                    lambdas.of_coordinator(word.term.clone())
                } else {
                    lambdas.of(&word.term)
                };
                Vec::from_iter(sense.map(|sense| Sign { sense, mask: lambdas.mask(sense), ..sign }))
            }
            Some(Senses::Flat(bags, coordinators)) if is_coordinator => {
                let term = normalise(&of_conjuncts(word.term.clone(), &grammar.signature));
                let matches =
                    term.map(|term| bags.matches(cats, &grammar.signature, sign.cat, &term));
                let of_match = |found: Match| {
                    let mask = found.mask;
                    coordinators.push(found);
                    Sign { mask, sense: Sense::new(coordinators.len() - 1), ..sign }
                };
                matches.unwrap_or_default().into_iter().map(of_match).collect()
            }
            _ => {
                let mut ways = self.filled(sign.cat, &word.term);
                ways.retain(|&(cat, mask)| !self.is_stranded(cat, mask));
                ways.into_iter().map(|(cat, mask)| Sign { cat, mask, ..sign }).collect()
            }
        }
    }

    pub fn fit(&mut self, cat: Cat) -> Fit {
        *self.fits.entry(cat).or_insert_with(|| Fit::of(&mut self.search, &mut self.rules, cat))
    }

    /// False if no rule would join the two even with all their indices alike. Most pairs end here, and
    /// the answer is kept for every meaning.
    pub fn may_join(&mut self, left: &Fit, right: &Fit) -> Metered<bool> {
        Ok(!self
            .rules
            .binary(&mut self.search, Scope::All, left.outline, right.outline)?
            .is_empty())
    }

    fn is_stranded(&mut self, cat: Cat, mask: Mask) -> bool {
        let open = if self.search.is_flat { self.fit(cat).open } else { return false };
        matches!(&self.senses, Some(Senses::Flat(bags, _)) if bags.is_stranded(mask, open))
    }

    /// Adds the sign that a step has made, if it can lead anywhere. `sense` works its sense out.
    fn add(
        &mut self,
        outcome: Outcome,
        mask: Mask,
        made: &mut Made,
        sense: impl FnOnce(&mut Lambdas) -> Option<Sense>,
    ) -> Metered {
        let Outcome { cat, origin, cost, .. } = outcome;
        let origin = if origin == Origin::Changed { Origin::Plain } else { origin };
        let mut sign = Sign { cat, mask, sense: Sense::ANY, origin, joined_by: None };
        if let Some(Senses::Lambdas(lambdas)) = &mut self.senses {
            let before = lambdas.reductions;
            let sense = sense(lambdas);
            self.search.meter.spend(REDUCTION * (lambdas.reductions - before))?;
            let Some(sense) = sense else { return Ok(()) };
            sign = Sign { sense, mask: lambdas.mask(sense), ..sign };
        }
        if !self.is_stranded(cat, mask) {
            made.push((sign, cost));
        }
        Ok(())
    }

    /// The terms that fit the senses of two premises to the step of `outcome`.
    fn adapters(&self, outcome: Outcome, premises: [Cat; 2]) -> [Vec<Term>; 2] {
        let is_needed = !self.search.is_flat;
        let adapters =
            is_needed.then(|| self.rules.adapters(&self.search.cats, outcome.step, premises));
        adapters.flatten().unwrap_or_default()
    }

    pub fn binary(&mut self, left: Sign, right: Sign, made: &mut Made) -> Metered {
        if self.search.cats.is_coordinator(left.cat) {
            if right.joined_by.is_none() && !self.search.cats.is_coordinator(right.cat) {
                let joined_by = Some((left.cat, left.sense));
                made.push((
                    Sign { joined_by, mask: left.mask.with(right.mask), ..right },
                    Cost::ZERO,
                ));
            }
            return Ok(());
        }
        if let Some(coordinator) = right.joined_by {
            return self.coordination(left, coordinator, right, made);
        }
        for id in self.rules.binary(&mut self.search, Scope::All, left.cat, right.cat)? {
            let outcome = self.rules.outcome(id);
            if let Action::Rule(rule) = self.rules.steps().all[outcome.step].action
                && outcome.suits(left.origin, right.origin)
            {
                let [ours, theirs] = self.adapters(outcome, [left.cat, right.cat]);
                self.add(outcome, left.mask.with(right.mask), made, |lambdas| {
                    let first = adapted(lambdas, &ours, left.sense)?;
                    let second = adapted(lambdas, &theirs, right.sense)?;
                    lambdas.make(Operation::Combine(rule), first, second)
                })?;
            }
        }
        Ok(())
    }

    fn coordination(
        &mut self,
        left: Sign,
        (word, sense): (Cat, Sense),
        right: Sign,
        made: &mut Made,
    ) -> Metered {
        let mut conjuncts = [left.cat, right.cat];
        if !left.origin.joins(right.origin) {
            return Ok(());
        }
        // Under a flat meaning each conjunct has an index of its own, and so has the whole.
        let mut index_of_whole = None;
        if let Some(Senses::Flat(_, coordinators)) = &self.senses
            && let Some(feature) = self.search.grammar.signature.main_index()
        {
            let index = |atom| coordinators[sense.index()].unstated(Slot { atom, feature });
            index_of_whole = index(0);
            let wanted = [index(1), index(2)];
            for (conjunct, wanted) in conjuncts.iter_mut().zip(wanted) {
                if self.fit(*conjunct).index & bit_of(wanted) == 0 {
                    return Ok(());
                }
                *conjunct = self.with_index(*conjunct, None);
            }
        }
        for id in self.rules.coordination(&mut self.search, word, conjuncts[0], conjuncts[1])? {
            let mut outcome = self.rules.outcome(id);
            if index_of_whole.is_some() {
                outcome.cat = self.with_index(outcome.cat, index_of_whole);
            }
            let cats = &self.search.cats;
            let arity = cats.spine(outcome.cat).filter(|&f| cats.stack(f).is_none()).count() as u32;
            let [ours, theirs] = self.adapters(outcome, conjuncts);
            self.add(outcome, left.mask.with(right.mask), made, |lambdas| {
                let first = adapted(lambdas, &ours, left.sense)?;
                let second = adapted(lambdas, &theirs, right.sense)?;
                lambdas.make(Operation::Coordinate(sense, arity), first, second)
            })?;
        }
        Ok(())
    }

    /// `cat` with another index on its target, or with none.
    fn with_index(&mut self, cat: Cat, index: Option<Value>) -> Cat {
        let Search { cats, grammar, .. } = &mut self.search;
        let mut main = grammar.signature.main_index();
        let changed = cats.map_features(cat, &mut |_, _, mut features| {
            if let Some(feature) = main.take() {
                features.retain(|(own, _)| *own != feature);
                features.extend(index.map(|value| (feature, value)));
            }
            features
        });
        canonical(cats, changed)
    }

    /// How long a chain of rules with one premise can be.
    pub fn longest_chain(&self) -> usize {
        self.rules.unary_functors().len() + 1
    }

    pub fn unary(&mut self, sign: Sign, made: &mut Made) -> Metered {
        if sign.is_waiting() || self.search.cats.is_coordinator(sign.cat) || sign.origin.is_raised()
        {
            return Ok(());
        }
        for at in 0..self.changes.len() {
            let Change { number, functor, mask, .. } = self.changes[at];
            if mask.meets(sign.mask) {
                continue;
            }
            for id in self.rules.change(&mut self.search, (number, functor), sign.cat)? {
                let outcome = self.rules.outcome(id);
                let [ours, of_rule] = self.adapters(outcome, [sign.cat, functor]);
                let term = self.changes[at].term.clone();
                let term =
                    term.map(|term| of_rule.into_iter().fold(term, |term, own| own.app(term)));
                self.add(outcome, sign.mask.with(mask), made, |lambdas| {
                    let sense = adapted(lambdas, &ours, sign.sense)?;
                    match term {
                        _ if outcome.origin.is_raised() => {
                            lambdas.make(Operation::Raise, sense, Sense::ANY)
                        }
                        Some(term) => lambdas.through(&term, sense),
                        None => Some(sense),
                    }
                })?;
            }
        }
        let middle = Span { start: Position(1), end: Position(2) };
        for id in self.rules.raised(&mut self.search, sign.cat, middle)? {
            self.add(self.rules.outcome(id), sign.mask, made, |lambdas| {
                lambdas.make(Operation::Raise, sign.sense, Sense::ANY)
            })?;
        }
        Ok(())
    }

    /// What it costs to take `sign` for the sentence, if it has the meaning and a fitting category.
    pub fn goal_cost(&mut self, sign: Sign) -> Option<Cost> {
        let is_complete =
            sign.mask == self.whole_mask() && !sign.is_waiting() && !sign.origin.is_raised();
        let cost = is_complete.then(|| self.rules.start_cost(&self.search, sign.cat))??;
        match &self.senses {
            Some(Senses::Lambdas(lambdas)) => lambdas.is_whole(sign.sense).then_some(cost),
            _ => Some(cost),
        }
    }
}

fn adapted(lambdas: &mut Lambdas, adapters: &[Term], sense: Sense) -> Option<Sense> {
    adapters.iter().try_fold(sense, |sense, adapter| lambdas.through(adapter, sense))
}

impl Sign {
    /// Whether it is a coordinator with a conjunct, which needs one more.
    pub fn is_waiting(self) -> bool {
        self.joined_by.is_some()
    }
}
