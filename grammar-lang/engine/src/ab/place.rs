//! Where an item of the general chart starts and ends.

use crate::span::{Position, Span};
use crate::table::ids;
use cgc_core::internal::category::Side;

ids! {
    /// The point between two members of a coordinated sequence.
    pub struct SeamId;
}

/// What a [`Place`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// Between two words, or at an end of the sentence.
    Word(Position),
    /// In both conjuncts at once: after "Mary" and "Peter" in "Mary a book and Peter a paper".
    InSequence(SeamId),
}

/// A [`Site`] in four bytes, as items and keys hold many. The top bit tells the two kinds apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place(u32);

impl Place {
    const IN_SEQUENCE: u32 = 1 << 31;

    #[inline]
    pub fn word(position: Position) -> Place {
        debug_assert!(position.0 < Self::IN_SEQUENCE);
        Place(position.0)
    }

    pub fn in_sequence(seam: SeamId) -> Place {
        debug_assert!(seam.0 < Self::IN_SEQUENCE);
        Place(Self::IN_SEQUENCE | seam.0)
    }

    #[inline]
    pub fn site(self) -> Site {
        match self.0.checked_sub(Self::IN_SEQUENCE) {
            None => Site::Word(Position(self.0)),
            Some(seam) => Site::InSequence(SeamId(seam)),
        }
    }

    #[inline]
    pub fn position(self) -> Option<Position> {
        if let Site::Word(position) = self.site() { Some(position) } else { None }
    }

    #[inline]
    pub fn is_in_sequence(self) -> bool {
        self.position().is_none()
    }
}

/// What lies between two places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub start: Place,
    pub end: Place,
}

impl Stretch {
    /// From `near` to `far`, which lies to that `side` of it.
    #[inline]
    pub fn towards(side: Side, near: Place, far: Place) -> Stretch {
        match side {
            Side::Right => Stretch { start: near, end: far },
            Side::Left => Stretch { start: far, end: near },
        }
    }

    /// Its end on `side`.
    #[inline]
    pub fn limit(self, side: Side) -> Place {
        if side == Side::Right { self.end } else { self.start }
    }

    /// Its words, unless it starts or ends inside a sequence.
    #[inline]
    pub fn span(self) -> Option<Span> {
        Some(Span { start: self.start.position()?, end: self.end.position()? })
    }
}

impl From<Span> for Stretch {
    #[inline]
    fn from(span: Span) -> Stretch {
        Stretch { start: Place::word(span.start), end: Place::word(span.end) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seam_is_not_the_position_of_the_same_number() {
        let word = Place::word(Position(2));
        let seam = Place::in_sequence(SeamId(2));
        assert_eq!(
            [word.site(), seam.site()],
            [Site::Word(Position(2)), Site::InSequence(SeamId(2))]
        );
        assert_eq!(Stretch { start: word, end: seam }.span(), None);
        let leftwards = Stretch::towards(Side::Left, Place::word(Position(5)), word);
        assert_eq!(leftwards.span(), Some(Span { start: Position(2), end: Position(5) }));
        assert_eq!(leftwards.limit(Side::Left), word);
    }
}
