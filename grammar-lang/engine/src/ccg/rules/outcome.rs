//! What the table answers with.

use crate::forest::StepId;
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::unify::{Length, Reordering};
use cgc_core::internal::weight::Cost;

/// The place of an [`Outcome`] in the table. Those of one answer are in a row.
pub type OutcomeId = u32;

/// What made an item, as far as later rules care.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A word as the lexicon has it.
    Bare,
    /// A word with punctuation that it has absorbed.
    Punctuated,
    /// Punctuation at the start of the sentence, waiting for a word.
    Leading,
    Plain,
    /// Harmonic composition of degree 1, by a functor that looked this way.
    Composed(Side),
    Changed,
    Raised,
    /// Under `inner-raising`, which allows only the role of the main functor.
    InnerRaised,
}

impl Origin {
    /// It is below 16.
    #[inline]
    pub fn number(self) -> u32 {
        match self {
            Origin::Bare => 0,
            Origin::Punctuated => 1,
            Origin::Leading => 2,
            Origin::Plain => 3,
            Origin::Composed(side) => 4 + side as u32,
            Origin::Changed => 6,
            Origin::Raised => 7,
            Origin::InnerRaised => 8,
        }
    }

    pub fn is_raised(self) -> bool {
        matches!(self, Origin::Raised | Origin::InnerRaised)
    }

    pub fn is_word(self) -> bool {
        matches!(self, Origin::Bare | Origin::Punctuated | Origin::Leading)
    }

    /// Whether two items may be coordinated. Two raised ones are coordinated before they are raised.
    pub fn joins(self, other: Origin) -> bool {
        let is_barred = |origin| matches!(origin, Origin::Leading | Origin::InnerRaised);
        !(is_barred(self) || is_barred(other) || (self.is_raised() && other.is_raised()))
    }
}

/// Which targets a category has and which it wants, as a bit for each atom. Atoms may share a bit.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    pub(super) target: u32,
    /// By side.
    pub(super) wants: [u32; 2],
}

impl Reach {
    /// False only if no rule combines the two.
    #[inline]
    pub fn meets(self, right: Reach) -> bool {
        let forward = self.wants[Side::Right as usize] & right.target;
        forward | (right.wants[Side::Left as usize] & self.target) != 0
    }

    /// False only if the two cannot be coordinated.
    #[inline]
    pub fn is_like(self, other: Reach) -> bool {
        self.target & other.target != 0
    }
}

/// When the normal form leaves a binary step out.
#[derive(Clone, Copy, Default)]
pub struct Bar {
    /// Where the main functor looks.
    pub side: Option<Side>,
    /// The main functor must not be raised.
    pub raised: bool,
    /// The main functor must not have been composed in the same direction.
    pub composed: bool,
}

/// One thing that a rule makes.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub cat: Cat,
    pub origin: Origin,
    pub step: StepId,
    /// Of the step, and in a chain also of those before it.
    pub cost: Cost,
    pub bar: Bar,
    /// In a chain of unary rules: the outcome that this one changes, counted from the first.
    pub follows: Option<u32>,
}

impl Outcome {
    /// A step that any premises may take.
    pub(super) fn free(cat: Cat, origin: Origin, step: StepId, cost: Cost) -> Outcome {
        Outcome { cat, origin, step, cost, bar: Bar::default(), follows: None }
    }

    /// Whether premises of these origins may take this step.
    #[inline]
    pub fn suits(&self, left: Origin, right: Origin) -> bool {
        let Some(side) = self.bar.side else { return true };
        let (main, other) = if side == Side::Right { (left, right) } else { (right, left) };
        !(other == Origin::InnerRaised
            || (self.bar.raised && main.is_raised())
            || (self.bar.composed && main == Origin::Composed(side)))
    }
}

/// What a step did with the sets and stacks of one premise.
#[derive(Clone, Default)]
pub struct Use {
    pub order: Reordering,
    /// By the number of each `$`.
    pub lengths: Vec<(u32, Length)>,
    /// The `$` that a composition passed on, whose length adds to its degree.
    pub passed: Option<u32>,
}

/// The uses of the left and the right premise. A type change has its rule in the second place.
pub type Recipe = [Use; 2];
