//! Tables that only their own kind of index can reach into, and the links that chain their rows.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// The number of a row in one kind of [`Table`].
pub trait Id: Copy {
    fn from_number(number: u32) -> Self;
    fn number(self) -> u32;
}

/// Declares indices, as [`cgc_core::id`] does, that a [`Table`] and a [`Link`] can use.
macro_rules! ids {
    ($($(#[$attribute:meta])* $visibility:vis struct $name:ident;)+) => {$(
        cgc_core::id! { $(#[$attribute])* $visibility struct $name(u32); }

        impl $crate::table::Id for $name {
            #[inline]
            fn from_number(number: u32) -> $name {
                $name(number)
            }

            #[inline]
            fn number(self) -> u32 {
                self.0
            }
        }
    )+};
}
pub(crate) use ids;

/// An `Option<I>` in four bytes, for the linked lists that charts thread through their tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link<I>(u32, PhantomData<I>);

impl<I: Id> Link<I> {
    /// The end of a list. No table is long enough to have this row.
    pub const NONE: Link<I> = Link(u32::MAX, PhantomData);

    #[inline]
    pub fn to(id: I) -> Link<I> {
        debug_assert!(id.number() != u32::MAX);
        Link(id.number(), PhantomData)
    }

    #[inline]
    pub fn is_some(self) -> bool {
        self.0 != u32::MAX
    }

    #[inline]
    pub fn get(self) -> Option<I> {
        self.is_some().then(|| I::from_number(self.0))
    }

    /// Makes `id` the head of this list, and gives the link that its row must keep to the rest.
    #[inline]
    pub fn prepend(&mut self, id: I) -> Link<I> {
        std::mem::replace(self, Link::to(id))
    }
}

/// A vector that is indexed by `I`.
#[derive(Clone)]
pub struct Table<I, T>(Vec<T>, PhantomData<I>);

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Table(Vec::new(), PhantomData)
    }
}

impl<I, T> From<Vec<T>> for Table<I, T> {
    fn from(rows: Vec<T>) -> Self {
        Table(rows, PhantomData)
    }
}

impl<I: Id, T> Table<I, T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The index that the next row will get.
    #[inline]
    pub fn next_id(&self) -> I {
        debug_assert!(self.0.len() < u32::MAX as usize);
        I::from_number(self.0.len() as u32)
    }

    #[inline]
    pub fn push(&mut self, row: T) -> I {
        let id = self.next_id();
        self.0.push(row);
        id
    }

    /// The row that `link` leads to, with its index.
    #[inline]
    pub fn follow(&self, link: Link<I>) -> Option<(I, &T)> {
        debug_assert!(!link.is_some() || (link.0 as usize) < self.0.len(), "a link dangles");
        // One comparison serves as the test for the end and as the bounds check.
        Some((I::from_number(link.0), self.0.get(link.0 as usize)?))
    }

    /// The indices of the rows that it has now.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.0.len() as u32).map(I::from_number)
    }

    pub fn rows(&self) -> &[T] {
        &self.0
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Drops the rows from `first` on.
    pub fn truncate(&mut self, first: I) {
        self.0.truncate(first.number() as usize);
    }

    /// Adds copies of `blank` until there are at least `count` rows.
    pub fn grow(&mut self, count: usize, blank: T)
    where
        T: Clone,
    {
        self.0.resize(self.0.len().max(count), blank);
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.0[id.number() as usize]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.number() as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    ids! { struct Row; }

    #[test]
    fn a_list_runs_from_the_newest_row() {
        let mut table: Table<Row, (char, Link<Row>)> = Table::default();
        let mut head = Link::NONE;
        for letter in ['a', 'b', 'c'] {
            table.push((letter, head.prepend(table.next_id())));
        }
        assert_eq!(head.get(), Some(Row(2)));
        let mut letters = String::new();
        while let Some((_, &(letter, next))) = table.follow(head) {
            letters.push(letter);
            head = next;
        }
        assert_eq!((letters.as_str(), head.get()), ("cba", None));
    }
}
