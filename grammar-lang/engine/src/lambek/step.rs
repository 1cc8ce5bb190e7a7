//! The choices of the prover, as the forest keeps them.

use super::lexemes::{GoalId, LexemeId};
use crate::forest::StepId;
use crate::span::EdgeId;
use cgc_core::internal::category::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Goal(GoalId),
    /// The head is this lexeme.
    Lexeme(LexemeId),
    /// The head is the category in this cell.
    Hypothesis(u32),
    /// The head takes this many cells as its next argument.
    Argument(Side, u32),
    /// A product is built from the cells before this one and the rest.
    Split(u32),
    /// The product that a head gives is replaced by its halves.
    Unpack,
    /// The coordinator on this edge stands between two proofs of one product.
    Conjoin(EdgeId),
}

const KIND_BITS: u32 = 3;

impl Step {
    /// Steps need no table, as each fits in its id: its kind in the low bits, and its number above.
    pub fn id(self) -> StepId {
        let (kind, number) = match self {
            Step::Goal(goal) => (0, goal.0),
            Step::Lexeme(lexeme) => (1, lexeme.0),
            Step::Hypothesis(cell) => (2, cell),
            Step::Argument(Side::Left, size) => (3, size),
            Step::Argument(Side::Right, size) => (4, size),
            Step::Split(cell) => (5, cell),
            Step::Unpack => (6, 0),
            Step::Conjoin(edge) => (7, edge.0),
        };
        let id = StepId(number << KIND_BITS | kind);
        debug_assert_eq!(Step::from_id(id), self);
        id
    }

    pub fn from_id(id: StepId) -> Step {
        let number = id.0 >> KIND_BITS;
        match id.0 % (1 << KIND_BITS) {
            0 => Step::Goal(GoalId(number)),
            1 => Step::Lexeme(LexemeId(number)),
            2 => Step::Hypothesis(number),
            3 => Step::Argument(Side::Left, number),
            4 => Step::Argument(Side::Right, number),
            5 => Step::Split(number),
            6 => Step::Unpack,
            _ => Step::Conjoin(EdgeId(number)),
        }
    }
}
