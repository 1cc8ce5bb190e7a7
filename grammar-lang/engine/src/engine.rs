//! What every calculus answers.

use crate::budget::Metered;
use crate::ccg::steps::Steps;
use crate::derivation::Derivation;
use crate::forest::{Node, StepId, Way};
use crate::meaning::compose;
use crate::proof::Proof;
use crate::search::Search;
use crate::span::Span;
use crate::terms::TooLarge;
use crate::typelogical::with_structural_steps;
use cgc_core::internal::meaning::Term;
use cgc_core::internal::weight::Cost;

/// One derivation, as [`Forest::pick`] lists it.
pub type Picked = [(Node, Way)];

/// Some words that reduce to one category.
#[derive(Clone, Copy)]
pub struct Constituent {
    pub span: Span,
    pub node: Node,
}

/// The derivations that are different readings.
pub enum Distinct {
    All,
    /// The cheapest first.
    Ranks(Vec<u128>),
    /// They were too many to compare, so all count, and some may repeat.
    Unknown,
}

/// A calculus. The other methods speak of the last [`run`](Engine::run).
pub trait Engine: Send {
    /// Fills the forest, which is empty, and gives the node of all readings if there is one.
    /// All work is paid for from the meter.
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>>;

    /// Spells out one derivation. `meanings` says whether those of its steps will be shown.
    fn replay(&self, search: &mut Search, picked: &Picked, meanings: bool) -> Replayed;

    /// The constituents that the last run found, if it works from the bottom up.
    fn constituents(&mut self, _: &mut Search) -> Vec<Constituent> {
        Vec::new()
    }

    /// What the labels of its forest do, if each node of that is a constituent.
    fn steps(&self) -> Option<Steps<'_>> {
        None
    }

    fn cost(&self, _: &Search, _: StepId) -> Cost {
        Cost::ZERO
    }

    /// False if it may have dropped a derivation that is better than those it has kept.
    fn is_exact(&self) -> bool {
        true
    }

    /// Whether this derivation may be allowed only because of entries that it does not use.
    fn draws_on_other_entries(&self, _: &Search, _: &Picked) -> bool {
        false
    }

    /// Which derivations under `root` are readings of their own.
    fn distinct(&mut self, _: &mut Search, _root: Node) -> Distinct {
        Distinct::All
    }
}

/// One derivation, spelled out.
pub enum Replayed {
    Proof(Proof),
    /// A proof whose rules are named as in natural deduction.
    Deduction(Proof),
    /// The same, of `calculus typelogical`. Its postulates are only looked for if it is drawn.
    Structured(Proof),
    /// A chain of states, and its meaning.
    Transitions(Derivation, Term),
}

impl Replayed {
    /// As users see it, with the meaning of each step if `meanings`.
    pub fn derivation(self, search: &mut Search, meanings: bool) -> Derivation {
        match self {
            Replayed::Proof(proof) => proof.drawn(search, false, meanings),
            Replayed::Deduction(proof) => proof.drawn(search, true, meanings),
            Replayed::Structured(proof) => {
                with_structural_steps(search, proof).drawn(search, true, meanings)
            }
            Replayed::Transitions(derivation, _) => derivation,
        }
    }

    /// The meaning, not yet reduced.
    pub fn meaning(self, search: &mut Search) -> Result<Term, TooLarge> {
        match self {
            Replayed::Proof(proof) | Replayed::Deduction(proof) | Replayed::Structured(proof) => {
                compose(search, &proof)
            }
            Replayed::Transitions(_, term) => Ok(term),
        }
    }
}
