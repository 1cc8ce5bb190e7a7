//! The choices of the prover, as the forest keeps them.

use super::lexemes::{GoalId, LexemeId};
use super::sequent::Gaps;
use crate::forest::StepId;
use crate::span::EdgeId;
use cgc_core::internal::category::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Goal(GoalId),
    /// The head is this lexeme.
    Lexeme(LexemeId),
    /// The head is the category in this cell, or else this gap, which stands before the cell.
    Hypothesis(u32, Gaps),
    /// The head takes `size` cells as its next argument, with `beyond` more on its right and some gaps.
    Argument {
        side: Side,
        size: u32,
        beyond: u32,
        gaps: Gaps,
    },
    /// A product is built from the cells before this one with some gaps, and the rest.
    Split(u32, Gaps),
    /// The product that a head gives is replaced by its halves.
    Unpack,
    /// The coordinator on this edge stands between two proofs of one product.
    Conjoin(EdgeId),
}

const KIND_BITS: u32 = 3;
const CELL_BITS: u32 = 11;

impl Step {
    pub const MOST_CELLS: u32 = (1 << CELL_BITS) - 1;
    pub const MOST_GAPS: usize = 5;

    /// Steps need no table, as each fits in its id: its kind in the low bits, and its number above.
    pub fn id(self) -> StepId {
        let packed =
            |first: u32, second: u32, gaps: Gaps| first | (second | gaps << CELL_BITS) << CELL_BITS;
        let (kind, number) = match self {
            Step::Goal(goal) => (0, goal.0),
            Step::Lexeme(lexeme) => (1, lexeme.0),
            Step::Hypothesis(cell, gap) => (2, packed(cell, 0, gap)),
            Step::Argument { side, size, beyond, gaps } => {
                (3 + side as u32, packed(size, beyond, gaps))
            }
            Step::Split(cell, gaps) => (5, packed(cell, 0, gaps)),
            Step::Unpack => (6, 0),
            Step::Conjoin(edge) => (7, edge.0),
        };
        let id = StepId(number << KIND_BITS | kind);
        debug_assert_eq!(Step::from_id(id), self);
        id
    }

    pub fn from_id(id: StepId) -> Step {
        let number = id.0 >> KIND_BITS;
        let size = number & Step::MOST_CELLS;
        let beyond = number >> CELL_BITS & Step::MOST_CELLS;
        let gaps = number >> (2 * CELL_BITS);
        match id.0 % (1 << KIND_BITS) {
            0 => Step::Goal(GoalId(number)),
            1 => Step::Lexeme(LexemeId(number)),
            2 => Step::Hypothesis(size, gaps),
            3 => Step::Argument { side: Side::Left, size, beyond, gaps },
            4 => Step::Argument { side: Side::Right, size, beyond, gaps },
            5 => Step::Split(size, gaps),
            6 => Step::Unpack,
            _ => Step::Conjoin(EdgeId(number)),
        }
    }
}
