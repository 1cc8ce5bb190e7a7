//! Coordination.
//!
//! Plain categories are joined as in every calculus, by [`conjoin`]. Modal ones need the modal
//! unifier. There each conjunct is first given a variable for every feature that it leaves out, and a
//! link on every slash. Unifying the two then narrows both, so either can serve as the whole.

use super::Rules;
use super::binary::{ATTEMPT, finish, whole};
use super::outcome::{Origin, Outcome, Recipe};
use crate::budget::Metered;
use crate::ccg::steps::{Action, Step};
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Functor, Mode, Side, has};
use cgc_core::internal::conjoin::{clause_for, conjoin, without};
use cgc_core::internal::unify::{
    Argument, Builder, Matching, ModalUnifier, Reordering, Spine, linked, merge,
};
use cgc_core::internal::weight::Cost;

impl Rules {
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
        let cats = &mut search.cats;
        let clause = clause_for(cats, word, conjuncts);
        if word != Cat::COORDINATOR && clause.is_none() {
            return Ok(());
        }
        let is_modal = |cat| cats.has(cat, has::MODAL);
        if !is_modal(left) && !is_modal(right) && !clause.is_some_and(|(cat, _)| is_modal(cat)) {
            if let Some(cat) = conjoin(cats, word, left, right) {
                let cat = search.bounded(cat)?;
                self.add_coordination(&search.cats, conjuncts, cat, Recipe::default());
            }
            return Ok(());
        }
        // A set can stand in for one of its orders, so the whole is like the more rigid conjunct.
        let first = self.outcomes.len();
        for is_swapped in [false, true] {
            if self.outcomes.len() == first {
                self.conjoin_modal(search, clause, conjuncts, is_swapped)?;
            }
        }
        Ok(())
    }

    /// Coordinates with the first conjunct as the rigid one, or if `is_swapped` with the second.
    fn conjoin_modal(
        &mut self,
        search: &mut Search,
        clause: Option<(Cat, Functor)>,
        conjuncts: [Cat; 2],
        is_swapped: bool,
    ) -> Metered {
        let cats = &mut search.cats;
        let [left, right] = conjuncts;
        let written = if is_swapped { [right, left] } else { [left, right] };
        let opened =
            [self.features.all_opened(cats, written[0]), self.features.opened(cats, written[1])];
        let opened = opened.map(|cat| linked(cats, cat));
        // The features that the clause gives the whole need not agree.
        let agreeing = opened.map(|cat| clause.map_or(cat, |(_, f)| without(cats, cat, f.result)));
        let added = cats.variables(written[0])..cats.variables(opened[0]);
        ModalUnifier::each_way(Matching::Unification, |unifier| {
            search.meter.spend(ATTEMPT)?;
            let cats = &search.cats;
            let scopes = opened.map(|cat| whole(&unifier.spine(cats, cat), cat));
            let [mut rigid, free] = [0, 1].map(|at| Spine::of(cats, scopes[at].part(agreeing[at])));
            let mut order = Reordering::default();
            if !unifier.unify(cats, rigid.clone(), free, &mut order) {
                return Ok(());
            }
            if let Some((cat, f)) = clause {
                let scope = whole(&unifier.spine(cats, cat), cat);
                let fits = |conjunct| {
                    let [wanted, given] =
                        [scope.part(f.arg), conjunct].map(|cat| Spine::of(cats, cat));
                    unifier.unify(cats, wanted, given, &mut Reordering::default())
                };
                if !scopes.into_iter().all(fits) {
                    return Ok(());
                }
                // As one more argument, it is built with the same numbers for its variables.
                let stated = scope.part(f.result);
                rigid.arguments.push(Argument {
                    cat: stated,
                    side: Side::Right,
                    mode: Mode::default(),
                });
            }
            let mut builder = Builder::new(unifier);
            if self.matching == Matching::Inclusion {
                builder.optional = scopes[0].base + added.start..scopes[0].base + added.end;
            }
            let uses = [(scopes[0], Reordering::default()), (scopes[1], order)];
            let (mut cat, mut recipe) = finish(search, builder, &[], (rigid, 0), uses)?;
            if let Some(f) = clause.and(search.cats.functor(cat)) {
                cat = merge(&mut search.cats, f.arg, f.result);
            }
            if is_swapped {
                recipe.reverse();
            }
            self.add_coordination(&search.cats, conjuncts, cat, recipe);
            Ok(())
        })
    }

    fn add_coordination(
        &mut self,
        cats: &Categories,
        conjuncts: [Cat; 2],
        cat: Cat,
        recipe: Recipe,
    ) {
        let step = self.step(cats, Step::new(Action::Coordinate, cat, false), conjuncts, recipe);
        self.outcomes.push(Outcome::free(cat, Origin::Plain, step, Cost::ZERO));
    }
}
