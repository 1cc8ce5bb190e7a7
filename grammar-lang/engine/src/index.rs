//! Chart items filed by place and shape, so that only those that may fit are looked at.

use crate::forest::NONE;
use cgc_core::category::{Cat, Categories, Side, has};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const EVERY: Cat = Cat(NONE);
/// The key of a category with a variable or a hole, which may meet any shape.
const OPEN: Cat = Cat(NONE - 1);

pub type Found<T> = SmallVec<[T; 8]>;

pub struct Index<T> {
    first: FxHashMap<(u32, Side, Cat), u32>,
    links: Vec<(T, u32)>,
}

impl<T> Default for Index<T> {
    fn default() -> Self {
        Index { first: FxHashMap::default(), links: Vec::new() }
    }
}

fn key(cats: &Categories, cat: Cat) -> Cat {
    if cats.has(cat, has::VARIABLE | has::HOLE) { OPEN } else { cats.shape(cat) }
}

impl<T: Copy> Index<T> {
    pub fn insert(&mut self, cats: &Categories, at: u32, side: Side, cat: Cat, value: T) {
        for key in [key(cats, cat), EVERY] {
            let next = self.first.insert((at, side, key), self.links.len() as u32).unwrap_or(NONE);
            self.links.push((value, next));
        }
    }

    fn under(&self, at: u32, side: Side, key: Cat) -> impl Iterator<Item = T> + '_ {
        let first =
            self.first.get(&(at, side, key)).and_then(|&link| self.links.get(link as usize));
        std::iter::successors(first, |(_, next)| self.links.get(*next as usize))
            .map(|(value, _)| *value)
    }

    pub fn all(&self, at: u32, side: Side) -> Found<T> {
        self.under(at, side, EVERY).collect()
    }

    pub fn fitting(&self, cats: &Categories, at: u32, side: Side, cat: Cat) -> Found<T> {
        match key(cats, cat) {
            OPEN => self.all(at, side),
            shape => self.under(at, side, shape).chain(self.under(at, side, OPEN)).collect(),
        }
    }
}
