//! Which slashes of a category raising has made.
//!
//! Raising must not change word order. If such a slash could be passed on by a functor that looks
//! the other way, "the cat saw the dog of the man" could speak of the man's cat.

use cgc_core::internal::category::{Cat, Categories, Side};

/// A stack with a bit for each slash on a spine, set if raising made it. The outermost is on top.
///
/// ```text
/// ((s\np)/pp)/np
///    │   │   └─ bit 0, the top
///    │   └───── bit 1
///    └───────── bit 2
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RaisedSlashes(u64);

/// The top `count` bits of a stack.
#[derive(Clone, Copy)]
struct Top {
    bits: u64,
    count: u8,
}

impl RaisedSlashes {
    pub const NONE: RaisedSlashes = RaisedSlashes(0);
    /// Those of an atom that has just been raised.
    pub const FIRST: RaisedSlashes = RaisedSlashes(1);

    fn is_raised(self, depth: u8) -> bool {
        (self.0 >> depth) & 1 == 1
    }

    fn pop(self) -> RaisedSlashes {
        RaisedSlashes(self.0 >> 1)
    }

    fn take(self, count: u8) -> Top {
        Top { bits: self.0 & ((1 << count) - 1), count }
    }

    fn push(self, top: Top) -> RaisedSlashes {
        RaisedSlashes((self.0 << top.count) | top.bits)
    }

    /// Whether a functor looking to `side` would pass on a raised slash of `cat` that looks the
    /// other way.
    pub fn turned(self, cats: &Categories, cat: Cat, side: Side, degree: u8) -> bool {
        self != Self::NONE
            && cats
                .spine(cat)
                .zip(0..degree)
                .any(|(f, depth)| self.is_raised(depth) && f.side != side)
    }

    /// The main functor uses up its top slash, and gets the top `degree` of `other`.
    ///
    /// With `!` for a raised slash, `(a/!b)/c` is `10` and `(c/d)/!e` is `01`. Composing them to
    /// degree 2 pops `10` to `1` and pushes `01`. That is `101`, for `((a/!b)/d)/!e`.
    pub fn composed(self, other: RaisedSlashes, degree: u8) -> RaisedSlashes {
        self.pop().push(other.take(degree))
    }

    /// `(X|Y)/Z` loses both its slashes, and the `/Z` that it gets back counts as not raised.
    pub fn substituted(self) -> RaisedSlashes {
        self.pop().pop().push(Self::NONE.take(1))
    }

    /// Those of a coordination.
    pub fn either(self, other: RaisedSlashes) -> RaisedSlashes {
        RaisedSlashes(self.0 | other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cat;

    #[test]
    fn rules_keep_each_bit_with_its_slash() {
        assert_eq!(RaisedSlashes(0b10).composed(RaisedSlashes(0b101), 2), RaisedSlashes(0b101));
        assert_eq!(RaisedSlashes(0b10).composed(RaisedSlashes(0b11), 0), RaisedSlashes(0b1));
        assert_eq!(RaisedSlashes(0b111).substituted(), RaisedSlashes(0b10));
    }

    #[test]
    fn a_raised_slash_is_turned_only_if_it_is_passed_on_the_other_way() {
        let mut cats = Categories::default();
        let cat = cat(&mut cats, r"s/(s\np)/n");
        let turned = |side, degree| RaisedSlashes(0b10).turned(&cats, cat, side, degree);
        assert_eq!(
            [turned(Side::Left, 2), turned(Side::Left, 1), turned(Side::Right, 2)],
            [true, false, false]
        );
    }
}
