//! Application, composition and substitution. [`super::licence`] says which of them are allowed.

use super::licence::Meeting;
use super::outcome::{Bar, Origin, Outcome, Recipe, Use};
use super::{Rules, Scope, openccg, stacks};
use crate::budget::{Metered, Stop};
use crate::ccg::steps::{Action, Step};
use crate::rule::Rule;
use crate::search::Search;
use cgc_core::internal::category::{
    Ability, Cat, Categories, FeatureId, Functor, Mode, Side, Value, has,
};
use cgc_core::internal::settings::Combination;
use cgc_core::internal::unify::{
    Argument, Builder, ModalUnifier, Reordering, Scoped, Spine, linked,
};
use cgc_core::internal::weight::Weight;

/// The steps that one try at a rule is charged.
pub(super) const ATTEMPT: usize = 10;
/// The steps for keeping the order in which a set was taken. It is some 600 bytes, and sets inside
/// an argument can match in millions of orders.
const REORDERING: usize = 80;

/// Which arguments of the other premise a main functor passes on.
#[derive(Clone, Copy)]
enum Passing {
    /// So many, which are outside any `$`. None is application.
    Outermost(usize),
    /// All that the wanted category does not have. A `$` is among them, so the degree is not known
    /// until that has its length.
    Stack,
}

/// A category that has been made, with what became of the premises' stacks.
pub(super) fn finish(
    search: &mut Search,
    mut builder: Builder,
    distributed: &[FeatureId],
    (result, inert): (Spine, usize),
    premises: [(Scoped, Reordering); 2],
) -> Metered<(Cat, Recipe)> {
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
        // The copies of a stack must keep their features in step, and but for OpenCCG their slashes.
        let mut given = other;
        if stacks(&search.cats, main).len() > 2 {
            given = self.features.opened(&mut search.cats, given);
            if !self.rules.modal.is_like_openccg {
                given = linked(&mut search.cats, given);
            }
        }
        let fixed = search.cats.spine(other).take_while(|f| !f.mode.is(Mode::STACK)).count();
        // Only the rules that name these two categories need be tried.
        let [degrees, substitutes] = match scope {
            Scope::Application => [0, 0],
            _ => self.room(&search.cats, side, [main, other]),
        };
        for degree in usize::from(scope == Scope::Combination)..=degrees.min(fixed) {
            if could_take(&search.cats, [main, other], side, degree) {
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
        unifier.may_order_sets = !unifier.takes_first_fit && stacks(cats, premises[0]).len() > 2;
        let Some(taken) = next(unifier, &mut main, &mut main_order).filter(|a| can_take(a, side))
        else {
            return Ok(());
        };
        let mut passed = match passing {
            Passing::Outermost(degree) => unifier.set_aside(&mut other, degree, &mut other_order),
            Passing::Stack => match openccg::kept_inside_stack(cats, premises, taken.cat.cat) {
                Some(kept) => other.arguments.drain(kept..).collect(),
                None => return Ok(()),
            },
        };
        for slash in &mut passed {
            self.direct(unifier, slash);
        }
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
            finish(search, Builder::new(unifier), &self.rules.modal.distributed, result, uses)?;
        recipe[1].passed = stack;
        let is_free = degree <= self.rules.harmonic[side as usize].into();
        let bar = Bar {
            side: Some(side),
            raised: degree == 0,
            composed: self.rebrackets && !crossed && is_free,
        };
        let rule = match degree {
            0 => Rule::Apply(side),
            _ => Rule::Compose { side, crossed, degree: degree as u8 },
        };
        let is_harmonic = |only: &Argument| only.side == side && !only.mode.is(Mode::UNDIRECTED);
        let origin = match &passed[..] {
            [only] if degree == 1 && bar.composed && is_harmonic(only) => Origin::Composed(side),
            _ => Origin::Plain,
        };
        self.add(&search.cats, &meeting, (rule, weight), (cat, recipe), origin, bar);
        Ok(())
    }

    /// Makes an undirected slash that is passed on look one way, and in another try the other.
    /// Left as it is, it could go by a harmonic rule and then take its argument as if it had crossed.
    fn direct(&self, unifier: &mut ModalUnifier, slash: &mut Argument) {
        if slash.mode.is(Mode::UNDIRECTED) && !slash.is_stack() && !self.rules.modal.is_like_openccg
        {
            slash.side = [Side::Right, Side::Left][unifier.choices.choose(2)];
            slash.mode = slash.mode.with(Mode::UNDIRECTED, false);
        }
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
        let (Some(mut ours), Some(taken), Some(theirs)) = (
            next(unifier, &mut main, &mut main_order),
            next(unifier, &mut main, &mut main_order).filter(|taken| can_take(taken, side)),
            next(unifier, &mut other, &mut other_order),
        ) else {
            return Ok(());
        };
        self.direct(unifier, &mut ours);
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
        let made =
            finish(search, Builder::new(unifier), &self.rules.modal.distributed, (main, 0), uses)?;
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
}

/// False only if `main` cannot take `other` on this `side`, and pass on so many of its arguments. It
/// spares most tries the unifier.
fn could_take(cats: &Categories, [main, other]: [Cat; 2], side: Side, degree: usize) -> bool {
    let is_open = |cat| cats.has(cat, has::VARIABLE);
    let left = cats.spine(other).count() - degree;
    let composes = |f: Functor| {
        let modality = f.mode.modality();
        degree == 0 || modality.allows(false) || modality.allows(true)
    };
    cats.next_arguments(main).any(|f| {
        let wanted = cats.spine(f.arg).count();
        (f.side == side || f.mode.is(Mode::UNDIRECTED))
            && composes(f)
            // Of what `wanted` counts, only a `$` may be missing.
            && (wanted == left || is_open(other) || (is_open(f.arg) && wanted <= left + 1))
            && !clash(cats, [f.arg, other].map(|cat| cats.target(cat)))
    })
}

/// Whether these are different atoms, or have different values for a feature.
fn clash(cats: &Categories, [first, second]: [Cat; 2]) -> bool {
    let (Some(a), Some(b)) = (cats.as_atom(first), cats.as_atom(second)) else { return false };
    let differs = |&(feature, value): &(FeatureId, Value)| {
        let is_other = |&(own, theirs): &(FeatureId, Value)| {
            own == feature && matches!(theirs, Value::Is(_)) && theirs != value
        };
        matches!(value, Value::Is(_)) && cats.features_of(second).iter().any(is_other)
    };
    a != b || cats.features_of(first).iter().any(differs)
}

/// False only if the two have no argument to share.
fn could_share(cats: &Categories, main: Cat, other: Cat) -> bool {
    let target = |f: Functor| cats.as_atom(cats.target(f.arg));
    let are_alike = |f, g| target(f).zip(target(g)).is_none_or(|(a, b)| a == b);
    cats.spine(main).nth(1).is_some()
        && cats.next_arguments(main).any(|f| cats.next_arguments(other).any(|g| are_alike(f, g)))
}
