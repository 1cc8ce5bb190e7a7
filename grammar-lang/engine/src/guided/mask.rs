//! Which pieces of a meaning a phrase has used up.

/// A set of small numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mask([u128; 2]);

impl Mask {
    pub const SIZE: usize = 256;

    /// Numbers from [`SIZE`](Self::SIZE) up are left out.
    pub fn of(members: impl IntoIterator<Item = usize>) -> Mask {
        let mut mask = Mask::default();
        for member in members.into_iter().filter(|&member| member < Mask::SIZE) {
            mask.0[member / 128] |= 1 << (member % 128);
        }
        mask
    }

    #[inline]
    pub fn meets(self, other: Mask) -> bool {
        (self.0[0] & other.0[0]) | (self.0[1] & other.0[1]) != 0
    }

    #[inline]
    pub fn with(self, other: Mask) -> Mask {
        Mask([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    pub fn and(self, other: Mask) -> Mask {
        Mask([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }

    pub fn without(self, other: Mask) -> Mask {
        Mask([self.0[0] & !other.0[0], self.0[1] & !other.0[1]])
    }

    #[inline]
    pub fn covers(self, other: Mask) -> bool {
        self.with(other) == self
    }

    pub fn count(self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }
}
