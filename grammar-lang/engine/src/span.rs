//! How the engines name the parts of a [`Lattice`].
//!
//! Positions lie between pieces, so a sentence of three has four:
//!
//! ```text
//! 0 John 1 loves 2 Mary 3
//! ```

use crate::lattice::{Edge, Lattice};
use crate::table::ids;

ids! {
    /// A place between two pieces of the sentence, or at one of its ends.
    #[derive(Default)]
    pub struct Position;
    /// One of the lattice's edges, which is one entry of one word.
    pub struct EdgeId;
}

impl Position {
    pub const START: Position = Position(0);

    #[inline]
    pub fn after(self, pieces: u32) -> Position {
        Position(self.0 + pieces)
    }

    /// The pieces between `earlier` and this position.
    #[inline]
    pub fn since(self, earlier: Position) -> u32 {
        debug_assert!(earlier <= self);
        self.0 - earlier.0
    }
}

/// The pieces between two positions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: Position,
    pub end: Position,
}

impl Span {
    #[inline]
    pub fn pieces(self) -> u32 {
        self.end.since(self.start)
    }
}

impl Edge {
    #[inline]
    pub(crate) fn span(&self) -> Span {
        Span { start: Position(self.start), end: Position(self.end) }
    }
}

impl Lattice {
    #[inline]
    pub(crate) fn edge(&self, edge: EdgeId) -> &Edge {
        &self.edges[edge.index()]
    }

    pub(crate) fn edge_ids(&self) -> impl Iterator<Item = EdgeId> + use<> {
        EdgeId::below(self.edges.len())
    }

    #[inline]
    pub(crate) fn end(&self) -> Position {
        Position(self.length())
    }

    /// Every position, with the two ends.
    pub(crate) fn positions(&self) -> impl Iterator<Item = Position> + use<> {
        Position::below(self.pieces.len() + 1)
    }
}
