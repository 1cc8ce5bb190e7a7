//! The atoms of one sentence, numbered from 0, and sets of them.

use std::ops::{BitAnd, BitOr, BitOrAssign};

cgc_core::id! {
    /// An atom in the sentence's own numbering.
    pub struct Slot(u8);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct AtomSet(u128);

impl AtomSet {
    /// The most atoms that a sentence can have and be filtered.
    pub const CAPACITY: usize = u128::BITS as usize;
    pub const EMPTY: AtomSet = AtomSet(0);
    pub const ALL: AtomSet = AtomSet(u128::MAX);

    pub fn all_if(condition: bool) -> AtomSet {
        if condition { AtomSet::ALL } else { AtomSet::EMPTY }
    }

    pub fn contains(self, atom: Slot) -> bool {
        (self.0 >> atom.0) & 1 == 1
    }

    pub fn insert(&mut self, atom: Slot) {
        self.0 |= 1 << atom.0;
    }

    pub fn without(self, other: AtomSet) -> AtomSet {
        AtomSet(self.0 & !other.0)
    }
}

impl FromIterator<Slot> for AtomSet {
    fn from_iter<I: IntoIterator<Item = Slot>>(atoms: I) -> AtomSet {
        let mut set = AtomSet::EMPTY;
        atoms.into_iter().for_each(|atom| set.insert(atom));
        set
    }
}

impl BitOr for AtomSet {
    type Output = AtomSet;

    fn bitor(self, other: AtomSet) -> AtomSet {
        AtomSet(self.0 | other.0)
    }
}

impl BitOrAssign for AtomSet {
    fn bitor_assign(&mut self, other: AtomSet) {
        self.0 |= other.0;
    }
}

impl BitAnd for AtomSet {
    type Output = AtomSet;

    fn bitand(self, other: AtomSet) -> AtomSet {
        AtomSet(self.0 & other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_reaches_its_last_slot() {
        let set = AtomSet::from_iter([Slot(0), Slot(5), Slot(127)])
            .without(AtomSet::from_iter([Slot(5)]));
        let members: Vec<Slot> =
            Slot::below(AtomSet::CAPACITY).filter(|&atom| set.contains(atom)).collect();
        assert_eq!(members, [Slot(0), Slot(127)]);
    }
}
