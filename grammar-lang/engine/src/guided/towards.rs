//! The readings of a sentence that have a given meaning.
//!
//! A forest packs phrases by their categories. Going up through it, each node is split by the senses
//! that its derivations have, and those that can be no part of the meaning are dropped. Few are left,
//! however many readings there are. What is left under the right sense is a forest like any other.
//!
//! That needs a forest of constituents, which CCG and plain `ab` have, and lambda terms that discard
//! nothing. Otherwise the first [`MEANINGS_SEARCHED`] readings are listed and compared.

use super::lambdas::{Lambdas, Operation, Sense};
use crate::answer::{Answer, Caveat, Method, Status};
use crate::budget::{Metered, Stop};
use crate::ccg::steps::{Action, AdapterId, Step, Steps};
use crate::engines::Kind;
use crate::forest::{Label, Node, UNIT, Way};
use crate::meaning;
use crate::parse::{MEANINGS_SEARCHED, Parse};
use crate::rule::Rule;
use crate::search::Search;
use crate::table::Table;
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Side, has};
use cgc_core::internal::meaning::{Guide, Term};
use smallvec::SmallVec;

/// Up to so many derivations, listing them is quicker.
const FEW: u128 = 16;
/// The steps that reducing one term is charged.
const REDUCTION: usize = 150;

/// Some derivations of a node. A coordinator with its right conjunct has the senses of both.
#[derive(Clone, Copy)]
struct Part {
    sense: Sense,
    coordinator: Sense,
    node: Node,
}

struct Splitter<'a, 'g> {
    search: &'a mut Search<'g>,
    steps: Steps<'a>,
    lambdas: Lambdas,
    parts: Table<Node, SmallVec<[Part; 1]>>,
}

impl Splitter<'_, '_> {
    /// The node of the derivations under `root` that have the whole meaning.
    fn split(mut self, root: Node) -> Metered<Option<Node>> {
        self.parts.grow(self.search.forest.size(), SmallVec::new());
        self.parts[UNIT].push(Part { sense: Sense::ANY, coordinator: Sense::ANY, node: UNIT });
        for node in self.search.forest.bottom_up().to_vec() {
            let mut ways: Vec<Way> = self.search.forest.ways_of(node).copied().collect();
            // The newest way comes first, so this keeps their order.
            ways.reverse();
            for way in ways {
                self.follow(node, way)?;
            }
            let toll = self.search.forest.toll(node);
            for part in &mut self.parts[node] {
                part.node = self.search.forest.with_toll(part.node, toll);
            }
        }
        let whole = self.parts[root].iter().filter(|part| self.lambdas.is_whole(part.sense));
        Ok(self.search.forest.either(&whole.map(|part| part.node).collect::<Vec<_>>()))
    }

    fn follow(&mut self, node: Node, way: Way) -> Metered {
        let mut sides = [way.left, way.right].map(|side| self.parts[side].clone());
        if let Some(Action::Rule(Rule::Absorb(side))) =
            way.step().map(|id| self.steps.all[id].action)
        {
            let mark = if side == Side::Left { way.left } else { way.right };
            let whatever = Part { sense: Sense::ANY, coordinator: Sense::ANY, node: mark };
            sides[side as usize] = [whatever].into();
        }
        let before = self.lambdas.reductions;
        for &left in &sides[0] {
            for &right in &sides[1] {
                let Some((sense, coordinator)) = self.senses(way, left, right) else { continue };
                let is_it = |part: &&Part| (part.sense, part.coordinator) == (sense, coordinator);
                let known = self.parts[node].iter().find(is_it).map(|part| part.node);
                let made = known.unwrap_or_else(|| self.search.forest.node());
                if known.is_none() {
                    self.parts[node].push(Part { sense, coordinator, node: made });
                }
                self.search.forest.add(made, left.node, right.node, way.label());
            }
        }
        let reductions = self.lambdas.reductions - before;
        self.search.meter.spend(sides[0].len() * sides[1].len() + REDUCTION * reductions)
    }

    fn senses(&mut self, way: Way, left: Part, right: Part) -> Option<(Sense, Sense)> {
        let sense = match way.label() {
            Label::Word(edge) => {
                let term = meaning::word(self.search, edge);
                if self.search.lattice.edge(edge).is_coordinator(&self.search.cats) {
                    self.lambdas.of_coordinator(term)
                } else {
                    self.lambdas.of(&term)
                }
            }
            Label::Group if way.right == UNIT => return Some((left.sense, left.coordinator)),
            Label::Group => return Some((right.sense, left.sense)),
            Label::Step(step) => self.step(self.steps.all[step], left, right),
        };
        Some((sense?, Sense::ANY))
    }

    fn step(&mut self, step: Step, left: Part, right: Part) -> Option<Sense> {
        let adapter = |id: AdapterId| self.steps.adapters[id.index()].clone();
        let operation = match step.action {
            Action::Rule(Rule::Absorb(side)) => {
                return Some(if side == Side::Left { right.sense } else { left.sense });
            }
            Action::Rule(Rule::Raise(_)) => Operation::Raise,
            Action::Rule(Rule::Change(rule)) => return self.changed(rule, None, left.sense),
            Action::AdaptedChange(rule, id) => {
                return self.changed(rule as usize, Some(adapter(id)), left.sense);
            }
            Action::Adapt(id) => return self.lambdas.through(&adapter(id), left.sense),
            Action::Rule(rule) => Operation::Combine(rule),
            Action::CoordinateOver(arity) => Operation::Coordinate(right.coordinator, arity),
            Action::Coordinate => {
                let arity = self.search.cats.spine(step.cat).count();
                Operation::Coordinate(right.coordinator, arity as u32)
            }
        };
        self.lambdas.make(operation, left.sense, right.sense)
    }

    fn changed(&mut self, rule: usize, adapter: Option<Term>, sense: Sense) -> Option<Sense> {
        let Some(text) = &self.search.grammar.settings.ccg.changes[rule].meaning else {
            return Some(sense);
        };
        let term = self.search.terms.read(text);
        self.lambdas.through(&adapter.into_iter().fold(term, |term, own| own.app(term)), sense)
    }
}

impl Parse<'_, '_> {
    /// Whether some reading has `meaning`, which is in normal form. `None` if that is undecided.
    pub fn has_meaning(&mut self, meaning: &Term) -> Option<bool> {
        self.has_keyed_meaning(meaning, &self.equivalence().key(meaning))
    }

    /// The same for a meaning whose `key` is known.
    pub(super) fn has_keyed_meaning(&mut self, meaning: &Term, key: &str) -> Option<bool> {
        if self.status() != Status::Accepted {
            return (self.status() != Status::GaveUp).then_some(false);
        }
        // Telling readings apart can cost far more than trying the first derivation.
        if self.engines.search.is_flat
            && self.found.selected.is_none()
            && self.first_meaning().is_some_and(|own| self.equivalence().key(&own) == key)
        {
            return Some(true);
        }
        if let Some(kind) = self.splitting_engine().filter(|_| self.derivation_count() > FEW) {
            let answer = self.answer();
            let found = self.split(kind, Guide::new(meaning, self.equivalence()));
            self.restore(kind, answer);
            if matches!(found, Ok(Some(_))) || !self.may_discard() {
                return found.ok().map(|root| root.is_some());
            }
        }
        match self.readings_with(key, 1) {
            (found, _) if !found.is_empty() => Some(true),
            (_, is_sure) => is_sure.then_some(false),
        }
    }

    /// Leaves only the readings that have `meaning`.
    pub fn narrow(&mut self, meaning: &Term) {
        if self.status() == Status::Accepted && self.may_discard() {
            self.narrow_by_listing(meaning);
        } else {
            self.narrow_quickly(meaning);
        }
    }

    fn narrow_by_listing(&mut self, meaning: &Term) {
        let (kept, is_sure) = self.readings_with(&self.equivalence().key(meaning), usize::MAX);
        self.keep_only(kept, is_sure);
    }

    /// As [`narrow`](Self::narrow), but it may lose readings in which a term discards a meaning.
    pub fn narrow_quickly(&mut self, meaning: &Term) {
        if self.status() != Status::Accepted {
            return;
        }
        let guide = Guide::new(meaning, self.equivalence());
        let answer = self.answer();
        let Some(kind) = self.splitting_engine() else { return self.narrow_by_listing(meaning) };
        let (answer, root) = match self.split(kind, guide) {
            Ok(None) => (Answer { status: Status::Rejected, ..answer }, None),
            Ok(root) => (answer, root),
            Err(stop) => (Answer { status: Status::GaveUp, stopped: Some(stop), ..answer }, None),
        };
        self.found = Parse::new(self.engines, answer, root).found;
    }

    /// Up to `most` readings whose meanings have `key`, and whether all have been looked at.
    fn readings_with(&mut self, key: &str, most: usize) -> (Vec<u128>, bool) {
        let available = self.all_available();
        let answer = self.answer();
        let mut is_sure = available <= MEANINGS_SEARCHED
            && answer.is_complete()
            && answer.caveat != Some(Caveat::SomeReadings);
        let is_meant = |&reading: &u128| match self.meaning(reading) {
            Some(term) => self.equivalence().key(&term) == key,
            None => {
                // A flat reading has no meaning only where OpenCCG would refuse it.
                is_sure &= self.engines.search.is_flat;
                false
            }
        };
        let found = (0..available.min(MEANINGS_SEARCHED)).filter(is_meant).take(most).collect();
        (found, is_sure)
    }

    /// Whether a word or a rule may drop the meaning of some phrase.
    fn may_discard(&mut self) -> bool {
        let Search { lattice, grammar, terms, cats, .. } = &mut self.engines.search;
        let entries = lattice.edges.iter().map(|edge| (edge.entry.cat, &edge.entry.meaning));
        let rules = grammar.settings.ccg.changes.iter().map(|rule| (rule.functor, &rule.meaning));
        entries.chain(rules).any(|(cat, text)| {
            text.as_ref().is_some_and(|text| terms.read(text).may_discard(cats.spine(cat).count()))
        })
    }

    /// The engine whose forest can be split by senses, if there is one for this sentence.
    fn splitting_engine(&self) -> Option<Kind> {
        let own = self.engines.own_kind();
        let search = &self.engines.search;
        let mut rules = search.grammar.settings.ccg.changes.iter();
        let has_products = search.lexicon_has(has::PRODUCT)
            || rules.any(|rule| search.cats.has(rule.functor, has::PRODUCT));
        let is_plain = !search.is_flat && self.found.selected.is_none() && !has_products;
        match own {
            _ if !is_plain || self.found.answer.by != Method::Full => None,
            Kind::Of(Calculus::Ab) if !search.sequences && !search.has_modal_part() => {
                Some(Kind::Applicative)
            }
            Kind::Of(Calculus::Ccg) | Kind::Applicative => Some(own),
            _ => None,
        }
    }

    fn split(&mut self, kind: Kind, guide: Guide) -> Metered<Option<Node>> {
        let mut root = self.found.root;
        if kind != self.engines.own_kind() {
            let Some(found) = self.engines.fill(kind, self.engines.budget)? else {
                return Ok(None);
            };
            root = found;
            self.engines.search.forest.settle(root);
        }
        let lambdas = Lambdas::new(guide, self.equivalence());
        let (engine, search) = self.engines.in_hand();
        let steps = engine.steps().ok_or(Stop::Size)?;
        Splitter { search, steps, lambdas, parts: Table::default() }.split(root)
    }

    /// Brings back the forest that another engine's has replaced.
    fn restore(&mut self, used: Kind, answer: Answer) {
        let own = self.engines.own_kind();
        if used != own {
            let root = self.engines.fill(own, self.engines.budget).ok().flatten();
            let status = if root.is_some() { Status::Accepted } else { Status::GaveUp };
            self.found = Parse::new(self.engines, Answer { status, ..answer }, root).found;
        }
    }
}
