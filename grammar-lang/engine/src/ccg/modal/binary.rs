//! Application, composition, substitution and coordination under modes and restrictions.
//!
//! A slash that is not inert always applies. To compose, the main functor's slash must allow that
//! kind of composition, and so must each slash that is passed on: one that looks the same way must
//! allow the harmonic kind, and one that looks the other way the crossed kind. If a slash in a
//! crossed composition leans against its own direction, all that is passed on becomes inert.
//!
//! `rules openccg` adds the limits in [`super::openccg`].

use super::rules::{Bar, Outcome, Recipe, Rules, Scope, Use, stacks};
use super::{Origin, openccg};
use crate::budget::{Metered, Stop};
use crate::ccg::steps::{Action, Step};
use crate::rule::Rule;
use crate::search::Search;
use cgc_core::internal::category::{
    Ability, Cat, Categories, Functor, Modality, Mode, Node, Side, has,
};
use cgc_core::internal::conjoin::conjoin;
use cgc_core::internal::settings::{CcgRules, Combination, Restricted};
use cgc_core::internal::unify::{
    Argument, Builder, Matching, ModalUnifier, Reordering, Scoped, Spine,
};
use cgc_core::internal::weight::{Cost, Weight};
use std::cmp::Reverse;

/// The steps that one try at a rule is charged.
const ATTEMPT: usize = 10;
/// The steps for keeping the order in which a set was taken. It is some 600 bytes, and sets inside
/// an argument can match in millions of orders.
const REORDERING: usize = 80;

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
                all.extend((degree > 0).then(|| free(Combination::Composition(degree), crossed)));
            }
            all.extend(
                rules.substitution.then(|| free(Combination::Substitution, side == Side::Left)),
            );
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

/// Which arguments of the other premise a main functor passes on.
#[derive(Clone, Copy)]
enum Passing {
    /// So many, which are outside any `$`. None is application.
    Outermost(usize),
    /// All that the wanted category does not have. A `$` is among them, so the degree is not known
    /// until that has its length.
    Stack,
}

/// Two premises that have been unified, and are yet to be held against the grammar's rules.
pub(super) struct Meeting<'a> {
    pub side: Side,
    /// The main functor and the other.
    pub premises: [Cat; 2],
    /// The argument that the main functor takes.
    pub taken: Argument,
    /// The slashes that are passed on or shared, innermost first.
    pub passed: &'a [Argument],
    combination: Combination,
}

/// A category that has been made, with what became of the premises' stacks.
pub(super) fn finish(
    search: &mut Search,
    unifier: &ModalUnifier,
    distributed: &[cgc_core::internal::category::FeatureId],
    (result, inert): (Spine, usize),
    premises: [(Scoped, Reordering); 2],
) -> Metered<(Cat, Recipe)> {
    let mut builder = Builder::new(unifier);
    let cat = builder.build(&mut search.cats, result, inert, distributed).ok_or(Stop::Size)?;
    search.meter.spend(2 * search.cats.size(cat) as usize)?;
    if premises.iter().any(|(_, order)| !order.is_identity()) {
        search.meter.spend(REORDERING)?;
    }
    let recipe = premises.map(|(premise, order)| {
        let mut variables = stacks(&search.cats, premise.cat);
        variables.sort_unstable();
        variables.dedup();
        let length = |var| (var, builder.length(&mut search.cats, premise, var));
        Use { order, lengths: variables.into_iter().map(length).collect(), passed: None }
    });
    Ok((search.bounded(cat)?, recipe))
}

/// `cat` in the scope of its own `spine`.
pub(super) fn whole(spine: &Spine, cat: Cat) -> Scoped {
    spine.target.part(cat)
}

/// Takes any argument that may come next.
fn next(unifier: &mut ModalUnifier, spine: &mut Spine, order: &mut Reordering) -> Option<Argument> {
    let choices = spine.choices();
    let depth = (choices > 0).then(|| unifier.choices.choose(choices))?;
    order.push(depth, Reordering::default());
    Some(spine.take(depth))
}

fn can_take(argument: &Argument, side: Side) -> bool {
    argument.may_stand(side) && argument.mode.ability() != Ability::Inert
}

impl Rules {
    /// Adds all that `main` makes with `other` on its `side`.
    #[cold]
    pub(super) fn combine(
        &mut self,
        search: &mut Search,
        scope: Scope,
        side: Side,
        main: Cat,
        other: Cat,
    ) -> Metered {
        // A stack that is copied must keep its copies' features in step.
        let is_copied = stacks(&search.cats, main).len() > 2;
        let given = if is_copied { self.features.opened(&mut search.cats, other) } else { other };
        let fixed = search.cats.spine(other).take_while(|f| !f.mode.is(Mode::STACK)).count();
        // Only the rules that name these two categories need be tried.
        let [degrees, substitutes] = match scope {
            Scope::Application => [0, 0],
            _ => self.room(&search.cats, side, [main, other]),
        };
        for degree in usize::from(scope == Scope::Combination)..=degrees.min(fixed) {
            if has_room(&search.cats, main, other, degree) {
                ModalUnifier::each_way(self.matching, |unifier| {
                    self.compose(search, unifier, side, [main, given], Passing::Outermost(degree))
                })?;
            }
        }
        let passes_stack =
            |f: Functor| openccg::kept_inside_stack(&search.cats, [main, other], f.arg).is_some();
        if self.rules.modal.is_like_openccg
            && (1..=degrees).contains(&fixed)
            && search.cats.has(other, has::STACK)
            && search.cats.next_arguments(main).any(passes_stack)
        {
            ModalUnifier::each_way(self.matching, |unifier| {
                self.compose(search, unifier, side, [main, given], Passing::Stack)
            })?;
        }
        let may_substitute = substitutes > 0
            && (!self.rules.modal.is_like_openccg
                || [main, other].iter().all(|&cat| openccg::is_plain(&search.cats, cat)));
        if may_substitute && fixed > 0 && could_share(&search.cats, main, other) {
            // The shared argument has the features of both.
            let main = self.features.opened(&mut search.cats, main);
            ModalUnifier::each_way(self.matching, |unifier| {
                self.substitute(search, unifier, side, [main, given])
            })?;
        }
        Ok(())
    }

    /// The highest degree of composition, and of substitution, that a rule allows these premises.
    fn room(&self, cats: &Categories, side: Side, premises: [Cat; 2]) -> [usize; 2] {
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

    fn compose(
        &mut self,
        search: &mut Search,
        unifier: &mut ModalUnifier,
        side: Side,
        premises: [Cat; 2],
        passing: Passing,
    ) -> Metered {
        search.meter.spend(ATTEMPT)?;
        let cats = &search.cats;
        let [mut main, mut other] = premises.map(|cat| unifier.spine(cats, cat));
        let scopes = [whole(&main, premises[0]), whole(&other, premises[1])];
        let [mut main_order, mut other_order] = <[Reordering; 2]>::default();
        unifier.takes_first_fit = self.rules.modal.is_like_openccg;
        let Some(taken) = next(unifier, &mut main, &mut main_order).filter(|a| can_take(a, side))
        else {
            return Ok(());
        };
        let passed = match passing {
            Passing::Outermost(degree) => unifier.set_aside(&mut other, degree, &mut other_order),
            Passing::Stack => match openccg::kept_inside_stack(cats, premises, taken.cat.cat) {
                Some(kept) => other.arguments.drain(kept..).collect(),
                None => return Ok(()),
            },
        };
        let stack = cats.spine(premises[1]).take(passed.len()).find_map(|f| cats.stack(f));
        let degree = passed.len() - usize::from(stack.is_some());
        let combination = Combination::Composition(degree as u8);
        let meeting = Meeting { side, premises, taken, passed: &passed, combination };
        // Most tries end at the modes, which are cheaper to look at than the categories.
        let may_compose = degree == 0
            || ([false, true].iter().any(|&c| self.allows(unifier, &meeting, c))
                && (!self.rules.modal.is_like_openccg
                    || openccg::composes(cats, unifier, &meeting, scopes, &other)));
        if !may_compose
            || !unifier.unify(cats, Spine::of(cats, taken.cat), other.clone(), &mut other_order)
        {
            return if unifier.has_outgrown() { Err(Stop::Size) } else { Ok(()) };
        }
        let (crossed, weight) = match degree {
            0 => (false, Weight::ONE),
            _ => match self.licensed(search, unifier, &meeting, &other)? {
                Some(licensed) => licensed,
                None => return Ok(()),
            },
        };
        let is_contrary = |slash: &Argument| {
            unifier.modality(slash).lean().is_some_and(|lean| !slash.may_stand(lean))
        };
        let is_inert = crossed && passed.iter().chain([&taken]).any(is_contrary);
        main.arguments.extend_from_slice(&passed);
        let result = (main, if is_inert { passed.len() } else { 0 });
        let uses = [(scopes[0], main_order), (scopes[1], other_order)];
        let (cat, mut recipe) =
            finish(search, unifier, &self.rules.modal.distributed, result, uses)?;
        recipe[1].passed = stack;
        self.grounding.has_open_degree |= stack.is_some();
        let rebrackets = self.rebrackets;
        let is_free = degree <= self.rules.harmonic[side as usize].into();
        let bar = Bar {
            side: Some(side),
            raised: degree == 0,
            composed: rebrackets && !crossed && is_free,
        };
        let (rule, origin) = match degree {
            0 => (Rule::Apply(side), Origin::Plain),
            _ => (
                Rule::Compose { side, crossed, degree: degree as u8 },
                match passed.len() == 1
                    && !crossed
                    && rebrackets
                    && is_free
                    && passed[0].side == side
                    && !passed[0].mode.is(Mode::UNDIRECTED)
                {
                    true => Origin::Composed(side),
                    false => Origin::Plain,
                },
            ),
        };
        self.add(&search.cats, &meeting, (rule, weight), (cat, recipe), origin, bar);
        Ok(())
    }

    /// `(X|Y)|Z` with `Y|Z` gives `X|Z`.
    fn substitute(
        &mut self,
        search: &mut Search,
        unifier: &mut ModalUnifier,
        side: Side,
        premises: [Cat; 2],
    ) -> Metered {
        search.meter.spend(ATTEMPT)?;
        let cats = &search.cats;
        let [mut main, mut other] = premises.map(|cat| unifier.spine(cats, cat));
        let scopes = [whole(&main, premises[0]), whole(&other, premises[1])];
        let [mut main_order, mut other_order] = <[Reordering; 2]>::default();
        let (Some(ours), Some(taken), Some(theirs)) = (
            next(unifier, &mut main, &mut main_order),
            next(unifier, &mut main, &mut main_order).filter(|taken| can_take(taken, side)),
            next(unifier, &mut other, &mut other_order),
        ) else {
            return Ok(());
        };
        // OpenCCG holds each of the two slashes against the rule, and not against the other.
        let shared = if self.rules.modal.is_like_openccg {
            Argument { cat: theirs.cat, ..ours }
        } else {
            theirs
        };
        if !unifier.share(cats, &ours, &shared)
            || !unifier.unify(cats, Spine::of(cats, taken.cat), other.clone(), &mut other_order)
        {
            return if unifier.has_outgrown() { Err(Stop::Size) } else { Ok(()) };
        }
        let combination = Combination::Substitution;
        let meeting = Meeting { side, premises, taken, passed: &[theirs, ours], combination };
        let Some((crossed, weight)) = self.licensed(search, unifier, &meeting, &other)? else {
            return Ok(());
        };
        main.arguments.push(Argument { mode: ours.mode.with(Mode::RAISED, false), ..ours });
        let uses = [(scopes[0], main_order), (scopes[1], other_order)];
        let made = finish(search, unifier, &self.rules.modal.distributed, (main, 0), uses)?;
        let bar = Bar { side: Some(side), ..Bar::default() };
        self.add(
            &search.cats,
            &meeting,
            (Rule::Substitute { side, crossed }, weight),
            made,
            Origin::Plain,
            bar,
        );
        Ok(())
    }

    fn add(
        &mut self,
        cats: &Categories,
        meeting: &Meeting,
        (rule, weight): (Rule, Weight),
        (cat, mut recipe): (Cat, Recipe),
        origin: Origin,
        bar: Bar,
    ) {
        if meeting.side == Side::Left {
            recipe.reverse();
        }
        let step =
            Step { action: Action::Rule(rule), cat, suspect: !meeting.passed.is_empty(), weight };
        let step = self.step(cats, step, meeting.premises, recipe);
        self.outcomes.push(Outcome { cat, origin, step, cost: weight.cost(), bar, follows: None });
    }

    /// Whether the slashes allow the harmonic or the `crossed` form of the rule.
    fn allows(&self, unifier: &ModalUnifier, meeting: &Meeting, crossed: bool) -> bool {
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
    fn licensed(
        &self,
        search: &mut Search,
        unifier: &mut ModalUnifier,
        meeting: &Meeting,
        given: &Spine,
    ) -> Metered<Option<(bool, Weight)>> {
        search.meter.spend(self.licences.len() / 4)?;
        // An undirected slash allows both, and then the harmonic rule keeps more open.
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
                listed.extend(rule.over.is_empty().then_some((rule.weight, None)));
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

    /// Adds what the coordinator `word` makes of two conjuncts.
    #[cold]
    pub(super) fn conjoin(
        &mut self,
        search: &mut Search,
        word: Cat,
        conjuncts: [Cat; 2],
    ) -> Metered {
        search.meter.spend(ATTEMPT)?;
        let [left, right] = conjuncts;
        if conjuncts.iter().all(|&cat| !search.cats.has(cat, has::FREE_ORDER)) {
            let cats = &mut search.cats;
            if let Some(cat) =
                conjoin(cats, word, left, right).and_then(|cat| narrowed(cats, cat, right))
            {
                let cat = search.bounded(cat)?;
                self.add_coordination(&search.cats, conjuncts, cat, Recipe::default());
            }
            return Ok(());
        }
        // A set can stand in for one of its orders, so the whole is like the more rigid conjunct.
        let first = self.outcomes.len();
        for (rigid, free) in [(left, right), (right, left)] {
            let is_swapped = (rigid, free) != (left, right);
            let rigid = self.features.opened(&mut search.cats, rigid);
            ModalUnifier::each_way(Matching::Unification, |unifier| {
                search.meter.spend(ATTEMPT)?;
                let [wanted, given] = [rigid, free].map(|cat| unifier.spine(&search.cats, cat));
                let scopes = [whole(&wanted, rigid), whole(&given, free)];
                let mut order = Reordering::default();
                if !unifier.unify(&search.cats, wanted.clone(), given, &mut order) {
                    return Ok(());
                }
                let uses = [(scopes[0], Reordering::default()), (scopes[1], order)];
                let (cat, mut recipe) = finish(search, unifier, &[], (wanted, 0), uses)?;
                if is_swapped {
                    recipe.reverse();
                }
                let cats = &search.cats;
                let joins = |clause| {
                    let fits =
                        |f: Functor| ModalUnifier::fits(cats, Matching::Unification, f.arg, cat);
                    cats.functor(clause).is_some_and(fits)
                };
                if word == Cat::COORDINATOR || cats.clauses(word).any(joins) {
                    self.add_coordination(cats, conjuncts, cat, recipe);
                }
                Ok(())
            })?;
            if self.outcomes.len() > first {
                break;
            }
        }
        Ok(())
    }

    fn add_coordination(
        &mut self,
        cats: &Categories,
        conjuncts: [Cat; 2],
        cat: Cat,
        recipe: Recipe,
    ) {
        let step = Step::new(Action::Coordinate, cat, false);
        let step = self.step(cats, step, conjuncts, recipe);
        self.outcomes.push(Outcome {
            cat,
            origin: Origin::Plain,
            step,
            cost: Cost::ZERO,
            bar: Bar::default(),
            follows: None,
        });
    }
}

/// False only if `other` has the wrong number of arguments to compose to this `degree`.
fn has_room(cats: &Categories, main: Cat, other: Cat, degree: usize) -> bool {
    let is_open = |cat| cats.has(cat, has::VARIABLE);
    let left = cats.spine(other).count() - degree;
    cats.next_arguments(main).any(|f| {
        let wanted = cats.spine(f.arg).count();
        // Of what `wanted` counts, only a `$` may be missing.
        wanted == left || is_open(other) || (is_open(f.arg) && wanted <= left + 1)
    })
}

/// False only if the two have no argument to share.
fn could_share(cats: &Categories, main: Cat, other: Cat) -> bool {
    let target = |f: Functor| cats.as_atom(cats.target(f.arg));
    let are_alike = |f, g| target(f).zip(target(g)).is_none_or(|(a, b)| a == b);
    cats.spine(main).nth(1).is_some()
        && cats.next_arguments(main).any(|f| cats.next_arguments(other).any(|g| are_alike(f, g)))
}

/// `whole`, which has the slashes of the left conjunct, with the restrictions of `right` as well.
fn narrowed(cats: &mut Categories, whole: Cat, right: Cat) -> Option<Cat> {
    let (Some(f), Some(g)) = (cats.functor(whole), cats.functor(right)) else { return Some(whole) };
    if !cats.has(right, has::MODAL) {
        return Some(whole);
    }
    let modality = match (f.mode.modality(), g.mode.modality()) {
        (ours, theirs) if !ours.matches(theirs) => return None,
        (ours, Modality::All | Modality::Variable(_)) => ours,
        (Modality::All | Modality::Variable(_) | Modality::Leaning(_), theirs) => theirs,
        (ours, _) => ours,
    };
    let ability = match (f.mode.ability(), g.mode.ability()) {
        (Ability::Unstated, stated) | (stated, Ability::Unstated) => stated,
        (ours, theirs) => (ours == theirs).then_some(ours)?,
    };
    let is_raised = f.mode.is(Mode::RAISED) || g.mode.is(Mode::RAISED);
    let mode = f.mode.with_modality(modality).with_ability(ability).with(Mode::RAISED, is_raised);
    let (result, arg) = (narrowed(cats, f.result, g.result)?, narrowed(cats, f.arg, g.arg)?);
    Some(cats.intern(Node::Fun(Functor { result, arg, mode, ..f })))
}
