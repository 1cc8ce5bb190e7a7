//! Items filed by shape and end. Unlike [`crate::index`] it knows the positions in advance, and
//! needs no hashing.

use crate::ccg::items::ItemId;
use crate::span::Position;
use crate::table::{Link, Table, ids};
use cgc_core::internal::category::{Cat, Categories, has};

ids! {
    pub struct EntryId;
    /// A list for each position.
    struct Row;
}

impl Row {
    /// All items, if any may have a variable.
    const EVERY: Row = Row(0);
    /// Those with a variable, which may meet any shape.
    const OPEN: Row = Row(1);
    /// How many come before the rows of shapes.
    const FIXED: usize = 2;
}

/// An item, filed in a role.
#[derive(Clone, Copy)]
pub struct Entry<R> {
    pub item: ItemId,
    pub role: R,
    next: Link<EntryId>,
}

pub struct ShapeIndex<R> {
    /// By category: the row of that shape.
    rows: Vec<Link<Row>>,
    shapes: Vec<Cat>,
    /// By row and position.
    first: Vec<Link<EntryId>>,
    entries: Table<EntryId, Entry<R>>,
    width: usize,
    open: bool,
}

impl<R> Default for ShapeIndex<R> {
    fn default() -> Self {
        ShapeIndex {
            rows: Vec::new(),
            shapes: Vec::new(),
            first: Vec::new(),
            entries: Table::default(),
            width: 0,
            open: false,
        }
    }
}

impl<R: Copy> ShapeIndex<R> {
    /// `open` says whether any category may have a variable.
    pub fn clear(&mut self, end: Position, open: bool) {
        self.shapes.drain(..).for_each(|shape| self.rows[shape.index()] = Link::NONE);
        self.width = end.index() + 1;
        self.open = open;
        self.entries.clear();
        self.first.clear();
        self.first.resize(Row::FIXED * self.width, Link::NONE);
    }

    #[inline]
    fn cell(&self, row: Row, at: Position) -> usize {
        debug_assert!(at.index() < self.width);
        row.index() * self.width + at.index()
    }

    #[inline]
    fn row_of(&self, shape: Cat) -> Option<Row> {
        self.rows.get(shape.index())?.get()
    }

    #[inline]
    fn link(&mut self, row: Row, at: Position, item: ItemId, role: R) {
        let cell = self.cell(row, at);
        let next = self.first[cell].prepend(self.entries.next_id());
        self.entries.push(Entry { item, role, next });
    }

    /// Gives the cells that it had to add.
    #[inline]
    pub fn insert(
        &mut self,
        cats: &Categories,
        at: Position,
        cat: Cat,
        item: ItemId,
        role: R,
    ) -> usize {
        if self.open {
            self.link(Row::EVERY, at, item, role);
            if cats.has(cat, has::VARIABLE) {
                self.link(Row::OPEN, at, item, role);
                return 0;
            }
        }
        let shape = cats.shape(cat);
        let cells = self.first.len();
        let row = self.row_of(shape).unwrap_or_else(|| {
            let row = Row::new(Row::FIXED + self.shapes.len());
            self.rows.resize(self.rows.len().max(cats.count()), Link::NONE);
            self.rows[shape.index()] = Link::to(row);
            self.shapes.push(shape);
            self.first.resize(cells + self.width, Link::NONE);
            row
        });
        self.link(row, at, item, role);
        self.first.len() - cells
    }

    /// Two lists for [`next`](Self::next), which hold all that may fit `cat`.
    #[inline]
    pub fn fitting(&self, cats: &Categories, at: Position, cat: Cat) -> [Link<EntryId>; 2] {
        let first = |row| self.first[self.cell(row, at)];
        if cats.has(cat, has::VARIABLE) {
            return [first(Row::EVERY), Link::NONE];
        }
        [self.row_of(cats.shape(cat)).map_or(Link::NONE, first), first(Row::OPEN)]
    }

    /// Steps along `list`. An iterator would borrow the chart, which grows meanwhile.
    #[inline]
    pub fn next(&self, list: &mut Link<EntryId>) -> Option<Entry<R>> {
        let (_, &entry) = self.entries.follow(*list)?;
        *list = entry.next;
        Some(entry)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cat;

    #[test]
    fn a_shape_finds_itself_and_variables_until_the_next_sentence() {
        let mut cats = Categories::default();
        let [np, n, open] = ["np", "n", "X"].map(|text| cat(&mut cats, text));
        let mut index = ShapeIndex::default();
        index.clear(Position(2), true);
        let added = [(np, 'a'), (open, 'b'), (n, 'c'), (np, 'd')]
            .map(|(cat, role)| index.insert(&cats, Position(1), cat, ItemId(0), role));
        assert_eq!(added, [3, 0, 3, 0]);
        let found = |index: &ShapeIndex<char>, at, cat| -> String {
            let entries = |mut list| std::iter::from_fn(move || index.next(&mut list));
            index
                .fitting(&cats, Position(at), cat)
                .into_iter()
                .flat_map(entries)
                .map(|entry| entry.role)
                .collect()
        };
        assert_eq!(
            [found(&index, 1, np), found(&index, 1, open), found(&index, 2, np)],
            ["dab", "dcba", ""]
        );
        index.clear(Position(1), false);
        assert_eq!(found(&index, 1, np), "");
    }
}
