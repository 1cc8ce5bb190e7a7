//! Coordinated products whose features differ.
//!
//! A coordinator is a functor `(X\X)/X` here, so its conjuncts agree in every feature. But `ab`
//! asks of two products that it builds only that each fits what wants them: `s*np` takes
//! `s np[sg] and s np[pl]`. L must prove whatever `ab` derives, so it has that rule as well:
//!
//! ```text
//! Γ => A*B    Δ => A*B
//! --------------------   Γ and Δ hold only words
//!   Γ and Δ => A*B
//! ```
//!
//! Where the conjuncts do agree, the functor proves the same reading. So this rule gives a sequent
//! only the answers that it has no other proof of.

use super::sequent::{Part, Sequent, words};
use super::step::Step;
use super::{Answers, Lambek, group};
use crate::budget::Metered;
use crate::forest::{Label, UNIT};
use crate::search::Search;
use crate::span::{EdgeId, Span};
use cgc_core::internal::category::{Node as Form, has};
use cgc_core::internal::conjoin::joins_anything;
use cgc_core::internal::unify::{Scoped, Unifier};

/// The coordinators that the rule is tried with. Without features it would add nothing.
pub fn joiners(search: &Search) -> Vec<EdgeId> {
    if !search.lexicon_has(has::FEATURES) {
        return Vec::new();
    }
    let joins = |&edge: &EdgeId| joins_anything(&search.cats, search.lattice.edge(edge).entry.cat);
    search.lattice.edge_ids().filter(joins).collect()
}

impl Lambek {
    /// Adds what the rule proves of `sequent` to the `answers` that the other rules have given.
    pub(super) fn add_conjoined(
        &mut self,
        search: &mut Search,
        sequent: &Sequent,
        unifier: &Unifier,
        answers: &mut Answers,
    ) -> Metered {
        let (&[Part::Words(Span { start, end })], Form::Product(..)) =
            (&sequent.parts[..], search.cats.node(sequent.goal))
        else {
            return Ok(());
        };
        // A sequent without variables has one answer at most.
        if !answers.is_empty() && !search.cats.has(sequent.goal, has::FEATURE_VARIABLE) {
            return Ok(());
        }
        let goal = Scoped { cat: sequent.goal, base: 0 };
        let words = |start, end| words(Span { start, end });
        let mut found = Vec::new();
        for at in 0..self.joiners.len() {
            let edge = self.joiners[at];
            let word = search.lattice.edge(edge).span();
            if word.start <= start || end <= word.end {
                continue;
            }
            for (unifier, left) in self.premise(search, words(start, word.start), goal, unifier)? {
                for (unifier, right) in
                    self.premise(search, words(word.end, end), goal, &unifier)?
                {
                    let right = search.forest.single(right, UNIT, Label::Word(edge));
                    found
                        .push((unifier, search.forest.step(left, right, Step::Conjoin(edge).id())));
                }
            }
        }
        for (answer, node) in group(search, sequent, found) {
            if answers.iter().all(|(known, _)| *known != answer) {
                answers.push((answer, node));
            }
        }
        Ok(())
    }
}
