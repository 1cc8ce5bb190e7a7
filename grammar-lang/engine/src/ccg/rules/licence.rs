//! Which compositions and substitutions the slashes and the grammar's rules allow.
//!
//! A slash that is not inert always applies. To compose, the main functor's slash must allow that
//! kind of composition, and so must each slash that is passed on: one that looks the same way must
//! allow the harmonic kind, and one that looks the other way the crossed kind. If a slash in a
//! crossed composition leans against its own direction, all that is passed on becomes inert.
//!
//! `rules openccg` adds the limits in [`super::openccg`].

use super::{Rules, openccg};
use crate::budget::{Metered, Stop};
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Mode, Side, has};
use cgc_core::internal::settings::{CcgRules, Combination, Restricted};
use cgc_core::internal::unify::{Argument, Builder, Matching, ModalUnifier, Reordering, Spine};
use cgc_core::internal::weight::{Cost, Weight};
use std::cmp::Reverse;

/// Two premises that have been unified, and are yet to be held against the grammar's rules.
pub(super) struct Meeting<'a> {
    pub side: Side,
    /// The main functor and the other.
    pub premises: [Cat; 2],
    /// The argument that the main functor takes.
    pub taken: Argument,
    /// The slashes that are passed on or shared, innermost first.
    pub passed: &'a [Argument],
    pub combination: Combination,
}

/// A rule that the grammar allows.
pub struct Licence {
    pub rule: Restricted,
    /// `substitution` without a direction shares only atoms.
    shares_only_atoms: bool,
}

impl Licence {
    pub fn all(rules: &CcgRules) -> Vec<Licence> {
        let mut all = Vec::new();
        for side in [Side::Left, Side::Right] {
            let free = |combination, crossed| Licence {
                rule: Restricted::free(combination, side, crossed),
                shares_only_atoms: true,
            };
            for (crossed, degrees) in [(false, rules.harmonic), (true, rules.crossed)] {
                let degree = degrees[side as usize];
                if degree > 0 {
                    all.push(free(Combination::Composition(degree), crossed));
                }
            }
            if rules.substitution {
                all.push(free(Combination::Substitution, side == Side::Left));
            }
        }
        let restricted = rules.modal.restricted.iter().cloned();
        all.extend(restricted.map(|rule| Licence { rule, shares_only_atoms: false }));
        all
    }

    /// Whether it allows this step, apart from what it says after `over`.
    fn covers(&self, cats: &Categories, meeting: &Meeting, crossed: bool) -> bool {
        let rule = &self.rule;
        let is_of_kind = match (rule.combination, meeting.combination) {
            (Combination::Composition(most), Combination::Composition(degree)) => degree <= most,
            (Combination::Substitution, Combination::Substitution) => {
                !self.shares_only_atoms || cats.as_atom(meeting.passed[1].cat.cat).is_some()
            }
            _ => false,
        };
        is_of_kind
            && (rule.side, rule.crossed) == (meeting.side, crossed)
            && is_listed(cats, &rule.of, meeting.premises[0])
            && is_listed(cats, &rule.with, meeting.premises[1])
    }
}

fn is_listed(cats: &Categories, list: &[Cat], cat: Cat) -> bool {
    let is_open = |cat| cats.has(cat, has::VARIABLE | has::FREE_ORDER);
    let fits = |&listed: &Cat| {
        (cats.shape(listed) == cats.shape(cat) || is_open(listed) || is_open(cat))
            && ModalUnifier::fits(cats, Matching::Unification, listed, cat)
    };
    list.is_empty() || list.iter().any(fits)
}

impl Rules {
    /// The highest degree of composition, and of substitution, that a rule allows these premises.
    pub(super) fn room(&self, cats: &Categories, side: Side, premises: [Cat; 2]) -> [usize; 2] {
        let mut room = [0, 0];
        for Licence { rule, .. } in self.licences.iter().filter(|each| each.rule.side == side) {
            let (at, degree) = match rule.combination {
                Combination::Composition(degree) => (0, degree.into()),
                Combination::Substitution => (1, 1),
            };
            if degree > room[at]
                && is_listed(cats, &rule.of, premises[0])
                && is_listed(cats, &rule.with, premises[1])
            {
                room[at] = degree;
            }
        }
        room
    }

    /// The least that a rule other than application costs with `cat` as its main functor, and as
    /// its other premise.
    pub fn least_costs(&self, cats: &Categories, cat: Cat) -> [Option<Cost>; 2] {
        let least = |list: fn(&Restricted) -> &[Cat]| {
            let rules = self.licences.iter().map(|licence| &licence.rule);
            rules
                .filter(|rule| is_listed(cats, list(rule), cat))
                .map(|rule| rule.weight.cost())
                .min()
        };
        if cats.functor(cat).is_some() {
            [least(|rule| &rule.of), least(|rule| &rule.with)]
        } else {
            [None; 2]
        }
    }

    /// Whether the slashes allow the harmonic or the `crossed` form of the rule.
    pub(super) fn allows(&self, unifier: &ModalUnifier, meeting: &Meeting, crossed: bool) -> bool {
        let Meeting { side, taken, passed, .. } = meeting;
        let is_substitution = meeting.combination == Combination::Substitution;
        let permits = |slash: &Argument, crossed: bool| {
            let modality = unifier.modality(slash);
            slash.mode.composes()
                && modality.allows(crossed)
                && (!self.rules.modal.is_like_openccg || openccg::combines(modality))
        };
        let goes = |slash: &Argument, crossed: bool| {
            let is_turned = crossed && slash.mode.is(Mode::RAISED) && !is_substitution;
            slash.may_stand(if crossed { side.opposite() } else { *side })
                && permits(slash, crossed)
                && !is_turned
        };
        let may_mix = !self.rules.modal.unmixed && !is_substitution;
        permits(taken, crossed)
            && (!crossed || (taken.mode.crosses() && passed[0].mode.crosses()))
            && goes(&passed[0], crossed)
            && passed[1..]
                .iter()
                .all(|slash| goes(slash, crossed) || (may_mix && goes(slash, !crossed)))
    }

    /// Whether the step is crossed, and its weight, if the slashes and some rule of the grammar allow
    /// it. The heaviest such rule counts. `given` is what the other premise gives.
    pub(super) fn licensed(
        &self,
        search: &mut Search,
        unifier: &mut ModalUnifier,
        meeting: &Meeting,
        given: &Spine,
    ) -> Metered<Option<(bool, Weight)>> {
        search.meter.spend(self.licences.len() / 4)?;
        for crossed in [false, true] {
            if !self.allows(unifier, meeting, crossed) {
                continue;
            }
            let cats = &mut search.cats;
            // `None` is a rule without `over`.
            let mut listed: Vec<(Weight, Option<Cat>)> = Vec::new();
            for Licence { rule, .. } in
                self.licences.iter().filter(|each| each.covers(cats, meeting, crossed))
            {
                if rule.over.is_empty() {
                    listed.push((rule.weight, None));
                }
                listed.extend(rule.over.iter().map(|&over| (rule.weight, Some(over))));
            }
            listed.sort_by_key(|&(weight, over)| (Reverse(weight), over.is_some()));
            let mut is_open = false;
            if listed.first().is_some_and(|(_, over)| over.is_some()) {
                let over =
                    Builder::new(unifier).build(cats, given.clone(), 0, &[]).ok_or(Stop::Size)?;
                listed.retain(|(_, each)| is_listed(cats, each.as_slice(), over));
                is_open = cats.has(over, has::STACK);
            }
            // An open stack must stay what the restriction allows, so there each is tried.
            let chosen = if is_open { unifier.choices.choose(listed.len().min(255)) } else { 0 };
            if let Some(&(weight, over)) = listed.get(chosen) {
                let fits = over.filter(|_| is_open).is_none_or(|over| {
                    let over = unifier.spine(cats, over);
                    unifier.unify(cats, over, given.clone(), &mut Reordering::default())
                });
                return Ok(fits.then_some((crossed, weight)));
            }
        }
        Ok(None)
    }
}
