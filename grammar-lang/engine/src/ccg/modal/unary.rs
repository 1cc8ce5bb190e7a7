//! The rules with one premise: type changes and raising.
//!
//! Each is a functor from its input to its output. A chain of them meets no category twice, and
//! uses raising or a rule with a `$` or a mode only once each, as those can go on making larger
//! categories.

use super::Origin;
use super::binary::{finish, whole};
use super::rules::{Bar, Outcome, Rules};
use crate::budget::{Metered, Stop};
use crate::ccg::raising::Raisers;
use crate::ccg::steps::{Action, Step};
use crate::rule::Rule;
use crate::search::Search;
use crate::span::Span;
use cgc_core::internal::category::{
    Ability, Cat, Categories, Functor, Modality, Mode, Node, Side, has,
};
use cgc_core::internal::settings::Raising;
use cgc_core::internal::unify::{ModalUnifier, Numbering, Reordering, Spine, Unifier};
use cgc_core::internal::weight::{Cost, Weight};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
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
    chains: FxHashMap<(Cat, bool), Range<u32>>,
    /// What unrestricted raising makes of an atom over a functor.
    raised: FxHashMap<(Cat, Cat, bool), Range<u32>>,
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
    pub fn unary(&mut self, search: &mut Search, cat: Cat) -> Metered<Range<u32>> {
        let key = (cat, self.unary.is_marked);
        if let Some(known) = self.unary.chains.get(&key) {
            return Ok(known.clone());
        }
        let rules = self.unary.rules[usize::from(key.1)].clone().unwrap_or_default();
        let first = self.outcomes.len();
        let found =
            self.gather(|table| table.follow(search, &rules, first, &mut vec![(cat, None, None)]))?;
        self.unary.chains.insert(key, found.clone());
        Ok(found)
    }

    /// Goes on from the end of `chain`, whose links are a category, its rule and its outcome.
    fn follow(
        &mut self,
        search: &mut Search,
        rules: &[UnaryRule],
        first: usize,
        chain: &mut Vec<(Cat, Option<usize>, Option<u16>)>,
    ) -> Metered {
        let (cat, _, follows) = chain[chain.len() - 1];
        for (number, rule) in rules.iter().enumerate() {
            if rule.only_once && chain.iter().any(|(_, used, _)| *used == Some(number)) {
                continue;
            }
            for outcome in self.changed(search, *rule, cat)? {
                if chain.iter().all(|(earlier, ..)| *earlier != outcome.cat) {
                    let place =
                        u16::try_from(self.outcomes.len() - first).map_err(|_| Stop::Size)?;
                    let before = follows
                        .map_or(Cost::ZERO, |at| self.outcomes[first + usize::from(at)].cost);
                    self.outcomes.push(Outcome { follows, cost: before + outcome.cost, ..outcome });
                    chain.push((outcome.cat, Some(number), Some(place)));
                    self.follow(search, rules, first, chain)?;
                    chain.pop();
                }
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
        let cats = &search.cats;
        let from = cats.functor(rule.functor).map_or(rule.functor, |f| f.arg);
        let targets = [from, cat].map(|each| cats.as_atom(cats.target(each)));
        let is_open =
            [from, cat].iter().any(|&each| cats.has(each, has::VARIABLE | has::FREE_ORDER));
        if matches!(targets, [Some(a), Some(b)] if a != b)
            || (!is_open && cats.shape(from) != cats.shape(cat))
        {
            return Ok(found);
        }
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
            let (made, recipe) =
                finish(search, unifier, &self.rules.modal.distributed, (functor, 0), uses)?;
            let step = Step {
                action: Action::Rule(rule.rule),
                cat: made,
                suspect: rule.origin.is_raised(),
                weight: rule.weight,
            };
            let step = self.step(&search.cats, step, [cat, rule.functor], recipe);
            found.push(Outcome {
                cat: made,
                origin: rule.origin,
                step,
                cost: rule.weight.cost(),
                bar: Bar::default(),
                follows: None,
            });
            Ok(())
        })?;
        Ok(found)
    }

    /// Under `raising` or `inner-raising`: an atom at `span` raised over each functor that takes
    /// it from a word on that side.
    pub fn raised(
        &mut self,
        search: &mut Search,
        raisers: &Raisers,
        cat: Cat,
        span: Span,
    ) -> Metered<SmallVec<[Outcome; 4]>> {
        let mut found = SmallVec::<[Outcome; 4]>::new();
        let (Some(atom), true) = (search.cats.as_atom(cat), self.rules.raising != Raising::Off)
        else {
            return Ok(found);
        };
        for at in 0..raisers.len() {
            let cats = &search.cats;
            let Some(over) = raisers.facing(cats, at, span) else { continue };
            let Some(f) = cats.functor(over).filter(|f| cats.as_atom(f.arg) == Some(atom)) else {
                continue;
            };
            for at in self.raised_over(search, cat, over, f)? {
                let outcome = self.outcome(at);
                // Two functors can raise an atom to the same category, which is one step.
                found.extend(found.iter().all(|known| known.cat != outcome.cat).then_some(outcome));
            }
        }
        search.meter.spend(raisers.len() / 4).map(|()| found)
    }

    fn raised_over(
        &mut self,
        search: &mut Search,
        atom: Cat,
        over: Cat,
        f: Functor,
    ) -> Metered<Range<u32>> {
        let key = (atom, over, self.unary.is_marked);
        if let Some(known) = self.unary.raised.get(&key) {
            return Ok(known.clone());
        }
        let over = self.features.opened(&mut search.cats, over);
        let is_inner = self.rules.raising != Raising::Full;
        let rule = raising(&mut search.cats, over, key.2, Mode::RAISED).map(|functor| UnaryRule {
            functor,
            rule: Rule::Raise(f.side.opposite()),
            origin: if is_inner { Origin::InnerRaised } else { Origin::Raised },
            only_once: true,
            weight: Weight::ONE,
        });
        let found = self.gather(|table| {
            if let Some(rule) = rule.filter(|_| f.mode.ability() != Ability::Inert) {
                let outcomes = table.changed(search, rule, atom)?;
                table.outcomes.extend(outcomes);
            }
            Ok(())
        })?;
        self.unary.raised.insert(key, found.clone());
        Ok(found)
    }
}
