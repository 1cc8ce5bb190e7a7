//! Items filed by shape and end. Unlike [`crate::index`] it knows the positions in advance, and needs no hashing.

use crate::forest::NONE;
use cgc_core::category::{Cat, Categories, has};

/// The rows for all items, and for those with a variable, which may meet any shape.
const EVERY: u32 = 0;
const OPEN: u32 = 1;

#[derive(Clone, Copy)]
pub struct Link {
    pub item: u32,
    pub degree: u8,
    pub next: u32,
}

#[derive(Default)]
pub struct Shelves {
    /// By category: the row of that shape, or `EVERY` if it has none yet.
    rows: Vec<u32>,
    shapes: Vec<Cat>,
    first: Vec<u32>,
    pub links: Vec<Link>,
    width: usize,
    open: bool,
}

impl Shelves {
    /// `open` says whether any category may have a variable.
    pub fn clear(&mut self, length: u32, open: bool) {
        self.shapes.drain(..).for_each(|shape| self.rows[shape.index()] = EVERY);
        (self.width, self.open) = (length as usize + 1, open);
        self.links.clear();
        self.first.clear();
        self.first.resize(2 * self.width, NONE);
    }

    #[inline]
    fn link(&mut self, row: u32, at: u32, item: u32, degree: u8) {
        let next = std::mem::replace(
            &mut self.first[row as usize * self.width + at as usize],
            self.links.len() as u32,
        );
        self.links.push(Link { item, degree, next });
    }

    /// Gives the cells that it had to add.
    #[inline]
    pub fn insert(&mut self, cats: &Categories, at: u32, cat: Cat, item: u32, degree: u8) -> usize {
        if self.open {
            self.link(EVERY, at, item, degree);
            if cats.has(cat, has::VARIABLE) {
                self.link(OPEN, at, item, degree);
                return 0;
            }
        }
        let (shape, cells) = (cats.shape(cat), self.first.len());
        if self.rows.get(shape.index()).is_none_or(|&row| row == EVERY) {
            self.rows.resize(self.rows.len().max(cats.count()), EVERY);
            self.rows[shape.index()] = 2 + self.shapes.len() as u32;
            self.shapes.push(shape);
            self.first.resize(cells + self.width, NONE);
        }
        self.link(self.rows[shape.index()], at, item, degree);
        self.first.len() - cells
    }

    /// The starts of two lists of links, which hold all that may fit `cat`.
    #[inline]
    pub fn fitting(&self, cats: &Categories, at: u32, cat: Cat) -> [u32; 2] {
        let first = |row: u32| self.first[row as usize * self.width + at as usize];
        if cats.has(cat, has::VARIABLE) {
            return [first(EVERY), NONE];
        }
        let row = self.rows.get(cats.shape(cat).index()).filter(|&&row| row != EVERY);
        [row.map_or(NONE, |&row| first(row)), first(OPEN)]
    }
}
