//! The rules with one premise: type changes and raising.
//!
//! Each is a functor from its input to its output. A chain of them meets no category twice, and
//! uses raising or a rule with a `$` or a mode only once each, as those can go on making larger
//! categories.

use super::binary::{finish, whole};
use super::outcome::{Origin, Outcome, OutcomeId};
use super::{Question, Rules};
use crate::budget::Metered;
use crate::ccg::raising::Raisers;
use crate::ccg::steps::{Action, Step};
use crate::rule::Rule;
use crate::search::Search;
use crate::span::Span;
use cgc_core::internal::category::{
    Ability, Cat, Categories, Functor, Modality, Mode, Node, Side, has,
};
use cgc_core::internal::settings::Raising;
use cgc_core::internal::unify::{Builder, ModalUnifier, Numbering, Reordering, Spine, Unifier};
use cgc_core::internal::weight::{Cost, Weight};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy)]
struct UnaryRule {
    functor: Cat,
    rule: Rule,
    origin: Origin,
    only_once: bool,
    weight: Weight,
}

#[derive(Default)]
pub struct Unary {
    /// Whether the sentence in hand has modes. Without any, a raised category needs none either.
    is_marked: bool,
    /// By `is_marked`.
    rules: [Option<Arc<[UnaryRule]>>; 2],
    /// What unrestricted raising raises over in the sentence in hand.
    raisers: Raisers,
}

/// The search for all chains from one category.
struct Chains {
    rules: Arc<[UnaryRule]>,
    /// The first of their outcomes.
    first: usize,
    /// The chain in hand: each category, with the rule that made it.
    links: Vec<(Cat, Option<usize>)>,
    /// What each rule makes of each category that has been reached. Chains share most of their steps.
    steps: FxHashMap<(usize, Cat), SmallVec<[Outcome; 1]>>,
}

/// For `over` = `T\A`, the rule from `A` to `T/(T\A)`. The outer slash gets the bits of `flag`.
fn raising(cats: &mut Categories, over: Cat, is_marked: bool, flag: Mode) -> Option<Cat> {
    let f = cats.functor(over)?;
    // Both slashes have one mode, so that raising lets nothing compose that could not before.
    let linked = |mode: Mode| match is_marked {
        true => mode
            .with_modality(Modality::Variable(Modality::VARIABLES - 1))
            .with_ability(Ability::Active),
        false => mode,
    };
    let arg = cats.intern(Node::Fun(Functor { mode: linked(f.mode), ..f }));
    let outer = Functor { result: f.result, arg, side: f.side.opposite(), mode: linked(flag) };
    let raised = cats.intern(Node::Fun(outer));
    Some(cats.fun(raised, Side::Left, f.arg))
}

impl Rules {
    pub(super) fn prepare_unary(&mut self, search: &mut Search) {
        let rules = self.rules.clone();
        if self.raises_freely() {
            self.unary.raisers.find(search);
        }
        let is_modal = |cat| search.cats.has(cat, has::MODAL);
        let is_marked = search.lexicon_has(has::MODAL)
            || rules.changes.iter().any(|rule| is_modal(rule.functor));
        self.unary.is_marked = is_marked;
        if self.unary.rules[usize::from(is_marked)].is_some() {
            return;
        }
        let cats = &mut search.cats;
        let mut all = Vec::new();
        for (number, change) in rules.changes.iter().enumerate() {
            all.push(UnaryRule {
                functor: self.features.entered(cats, change.functor),
                rule: Rule::Change(number),
                origin: Origin::Changed,
                only_once: cats.has(change.functor, has::MODAL),
                weight: change.weight,
            });
        }
        for raise in &rules.modal.raisings {
            let mut unifier = Unifier::default();
            let mut numbering = Numbering::new();
            let parts = [raise.to, raise.of].map(|cat| unifier.scope(cats, cat));
            let [to, of] = parts.map(|part| unifier.resolve(cats, part, &mut numbering));
            let over = cats.fun(to, raise.side.opposite(), of);
            let over = self.features.opened(cats, over);
            all.extend(raising(cats, over, is_marked, Mode::default()).map(|functor| UnaryRule {
                functor: self.features.entered(cats, functor),
                rule: Rule::Raise(raise.side),
                origin: Origin::Raised,
                only_once: true,
                weight: raise.weight,
            }));
        }
        self.unary.rules[usize::from(is_marked)] = Some(all.into());
    }

    /// The [`outcome`](Self::outcome)s of every chain from `cat`, each after the one it follows.
    #[inline]
    pub fn unary(
        &mut self,
        search: &mut Search,
        cat: Cat,
        origin: Origin,
    ) -> Metered<Range<OutcomeId>> {
        let is_marked = self.unary.is_marked;
        let has_rules =
            self.unary.rules[usize::from(is_marked)].as_ref().is_some_and(|all| !all.is_empty());
        // Chains are followed to their ends, so what they have made does not start another.
        if !has_rules || origin.is_raised() || origin == Origin::Changed {
            return Ok(0..0);
        }
        let outcomes = self.ask(search, Question::Chains(is_marked, cat), |table, search| {
            let mut chains = Chains {
                rules: table.unary.rules[usize::from(is_marked)].clone().unwrap_or_default(),
                first: table.outcomes.len(),
                links: vec![(cat, None)],
                steps: FxHashMap::default(),
            };
            table.follow(search, &mut chains, None)
        })?;
        search.meter.spend(8 * outcomes.len())?;
        Ok(outcomes)
    }

    /// The type changes in their order and then the raisings, each as a functor.
    pub fn unary_functors(&self) -> Vec<Cat> {
        let rules = self.unary.rules[usize::from(self.unary.is_marked)].iter();
        rules.flat_map(|all| all.iter().map(|rule| rule.functor)).collect()
    }

    /// What one of the [`unary_functors`](Self::unary_functors) makes of `cat`. `functor` may have
    /// more values than the rule has.
    pub fn change(
        &mut self,
        search: &mut Search,
        (number, functor): (usize, Cat),
        cat: Cat,
    ) -> Metered<Range<OutcomeId>> {
        let rules = &self.unary.rules[usize::from(self.unary.is_marked)];
        let Some(rules) = rules.as_ref().filter(|_| may_change(&search.cats, functor, cat)) else {
            return Ok(0..0);
        };
        let rule = UnaryRule { functor, ..rules[number] };
        self.ask(search, Question::Change(number, functor, cat), |table, search| {
            let outcomes = table.changed(search, rule, cat)?;
            table.outcomes.extend(outcomes);
            Ok(())
        })
    }

    /// Goes on from the end of the chain in hand, which is the outcome `follows`.
    fn follow(
        &mut self,
        search: &mut Search,
        chains: &mut Chains,
        follows: Option<u32>,
    ) -> Metered {
        let (cat, _) = chains.links[chains.links.len() - 1];
        let before =
            follows.map_or(Cost::ZERO, |at| self.outcomes[chains.first + at as usize].cost);
        for (number, &rule) in chains.rules.clone().iter().enumerate() {
            let is_used_up =
                rule.only_once && chains.links.iter().any(|(_, used)| *used == Some(number));
            if is_used_up || !may_change(&search.cats, rule.functor, cat) {
                continue;
            }
            let outcomes = match chains.steps.entry((number, cat)) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(new) => new.insert(self.changed(search, rule, cat)?).clone(),
            };
            for outcome in outcomes {
                if chains.links.iter().any(|(earlier, _)| *earlier == outcome.cat) {
                    continue;
                }
                search.meter.spend(chains.links.len())?;
                let place = (self.outcomes.len() - chains.first) as u32;
                self.outcomes.push(Outcome { follows, cost: before + outcome.cost, ..outcome });
                chains.links.push((outcome.cat, Some(number)));
                self.follow(search, chains, Some(place))?;
                chains.links.pop();
            }
        }
        Ok(())
    }

    fn changed(
        &mut self,
        search: &mut Search,
        rule: UnaryRule,
        cat: Cat,
    ) -> Metered<SmallVec<[Outcome; 1]>> {
        let mut found = SmallVec::new();
        ModalUnifier::each_way(self.matching, |unifier| {
            search.meter.spend(10)?;
            let cats = &search.cats;
            let [mut functor, input] = [rule.functor, cat].map(|each| unifier.spine(cats, each));
            let scopes = [whole(&input, cat), whole(&functor, rule.functor)];
            let wanted = Spine::of(cats, functor.take(0).cat);
            let mut order = Reordering::default();
            if !unifier.unify(cats, wanted, input, &mut order) {
                return Ok(());
            }
            let uses = [(scopes[0], order), (scopes[1], Reordering::default())];
            let (made, recipe) = finish(
                search,
                Builder::new(unifier),
                &self.rules.modal.distributed,
                (functor, 0),
                uses,
            )?;
            let step = Step {
                action: Action::Rule(rule.rule),
                cat: made,
                suspect: rule.origin.is_raised(),
                weight: rule.weight,
            };
            let step = self.step(&search.cats, step, [cat, rule.functor], recipe);
            found.push(Outcome::free(made, rule.origin, step, rule.weight.cost()));
            Ok(())
        })?;
        Ok(found)
    }

    /// Under `raising` or `inner-raising`: an atom at `span` raised over each functor that takes
    /// it from a word on that side.
    pub fn raised(
        &mut self,
        search: &mut Search,
        cat: Cat,
        span: Span,
    ) -> Metered<SmallVec<[OutcomeId; 4]>> {
        let mut found = SmallVec::<[OutcomeId; 4]>::new();
        let Some(atom) = search.cats.as_atom(cat) else { return Ok(found) };
        for at in 0..self.unary.raisers.len() {
            let cats = &search.cats;
            let Some(over) = self.unary.raisers.facing(cats, at, span) else { continue };
            let Some(f) = cats.functor(over).filter(|f| cats.as_atom(f.arg) == Some(atom)) else {
                continue;
            };
            for id in self.raised_over(search, cat, over, f)? {
                // Two functors can raise an atom to the same category, which is one step.
                if found.iter().all(|&known| self.outcome(known).cat != self.outcome(id).cat) {
                    found.push(id);
                }
            }
        }
        search.meter.spend(self.unary.raisers.len() / 4)?;
        Ok(found)
    }

    /// Whether an atom at `span` is raised over a functor that takes in `over`.
    pub fn raises_over(&self, search: &Search, over: Cat, span: Span) -> bool {
        self.unary.raisers.offer(&search.cats, self.matching, over, span)
    }

    fn raised_over(
        &mut self,
        search: &mut Search,
        atom: Cat,
        over: Cat,
        f: Functor,
    ) -> Metered<Range<OutcomeId>> {
        let is_marked = self.unary.is_marked;
        self.ask(search, Question::Raising(is_marked, atom, over), |table, search| {
            let cats = &mut search.cats;
            // The atom keeps its own features, or it could pass for another with the next verb.
            let over = if table.rules.modal.distributed.is_empty() {
                let variables = cats.variables(over);
                let arg = table.features.opened_from(cats, f.arg, variables);
                cats.with_parts(over, f.result, arg)
            } else {
                table.features.opened(cats, over)
            };
            let is_inner = table.rules.raising != Raising::Full;
            if f.mode.ability() != Ability::Inert
                && let Some(functor) = raising(cats, over, is_marked, Mode::RAISED)
            {
                let rule = UnaryRule {
                    functor,
                    rule: Rule::Raise(f.side.opposite()),
                    origin: if is_inner { Origin::InnerRaised } else { Origin::Raised },
                    only_once: true,
                    weight: Weight::ONE,
                };
                let outcomes = table.changed(search, rule, atom)?;
                table.outcomes.extend(outcomes);
            }
            Ok(())
        })
    }
}

/// False only if the rule `functor` does not take `cat`.
fn may_change(cats: &Categories, functor: Cat, cat: Cat) -> bool {
    let from = cats.functor(functor).map_or(functor, |f| f.arg);
    if [from, cat].iter().all(|&each| !cats.has(each, has::VARIABLE | has::FREE_ORDER)) {
        return cats.shape(from) == cats.shape(cat);
    }
    let targets = [from, cat].map(|each| cats.as_atom(cats.target(each)));
    !matches!(targets, [Some(a), Some(b)] if a != b)
}
