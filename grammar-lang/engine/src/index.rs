//! Chart items filed by place and shape, so that only those that may fit are looked at.

use crate::table::{Link, Table, ids};
use cgc_core::internal::category::{Cat, Categories, Side, has};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

ids! { struct EntryId; }

/// One of the lists that are kept for a place and a side.
#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Every,
    /// The categories with a variable or a hole, which may meet any shape.
    Open,
    Shape(Cat),
}

impl List {
    fn of(cats: &Categories, cat: Cat) -> List {
        if cats.has(cat, has::VARIABLE | has::HOLE) {
            List::Open
        } else {
            List::Shape(cats.shape(cat))
        }
    }
}

/// One round of hashing, where the derived way would take two.
impl Hash for List {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(match *self {
            List::Every => 0,
            List::Open => 1,
            List::Shape(shape) => shape.0 + 2,
        });
    }
}

pub type Found<T> = SmallVec<[T; 8]>;

/// Values of type `T`, filed at places of type `P`.
pub struct Index<P, T> {
    first: FxHashMap<(P, Side, List), Link<EntryId>>,
    entries: Table<EntryId, (T, Link<EntryId>)>,
}

impl<P, T> Default for Index<P, T> {
    fn default() -> Self {
        Index { first: FxHashMap::default(), entries: Table::default() }
    }
}

impl<P: Copy + Eq + Hash, T: Copy> Index<P, T> {
    pub fn insert(&mut self, cats: &Categories, at: P, side: Side, cat: Cat, value: T) {
        for list in [List::of(cats, cat), List::Every] {
            let next = self.first.insert((at, side, list), Link::to(self.entries.next_id()));
            self.entries.push((value, next.unwrap_or(Link::NONE)));
        }
    }

    #[inline]
    fn gather(&self, at: P, side: Side, list: List, found: &mut Found<T>) {
        let mut link = self.first.get(&(at, side, list)).copied().unwrap_or(Link::NONE);
        while let Some((_, &(value, next))) = self.entries.follow(link) {
            found.push(value);
            link = next;
        }
    }

    /// The newest comes first.
    pub fn all(&self, at: P, side: Side) -> Found<T> {
        let mut found = Found::new();
        self.gather(at, side, List::Every, &mut found);
        found
    }

    /// All whose categories unify with `cat`, and perhaps some more.
    pub fn fitting(&self, cats: &Categories, at: P, side: Side, cat: Cat) -> Found<T> {
        let shape @ List::Shape(_) = List::of(cats, cat) else { return self.all(at, side) };
        let mut found = Found::new();
        self.gather(at, side, shape, &mut found);
        self.gather(at, side, List::Open, &mut found);
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cat;

    #[test]
    fn a_shape_finds_itself_and_what_is_open() {
        let mut cats = Categories::default();
        let mut index = Index::default();
        let [np, n, open] = ["np", "n", "X/X"].map(|text| cat(&mut cats, text));
        for (value, cat) in [('a', np), ('b', open), ('c', n), ('d', np)] {
            index.insert(&cats, 1, Side::Right, cat, value);
        }
        assert_eq!(index.fitting(&cats, 1, Side::Right, np)[..], ['d', 'a', 'b']);
        assert_eq!(index.fitting(&cats, 1, Side::Right, open)[..], ['d', 'c', 'b', 'a']);
        assert!(index.all(1, Side::Left).is_empty() && index.all(2, Side::Right).is_empty());
    }
}
