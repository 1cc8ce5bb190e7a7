//! The shapes that the constituents of one sentence can have, for the ground chart.

use crate::search::Search;
use crate::span::Position;
use crate::table::{Link, Table, ids};
use cgc_core::internal::category::{Cat, Categories, Node as Form, Side, has};

ids! {
    /// A shape's number in this sentence. A functor's is higher than those of its parts.
    pub struct ShapeId;
}

/// The positions before some bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Until(u32);

impl Until {
    const NOWHERE: Until = Until(0);
    const EVERYWHERE: Until = Until(u32::MAX);

    fn including(last: Position) -> Until {
        Until(last.0 + 1)
    }

    #[inline]
    pub fn covers(self, position: Position) -> bool {
        position.0 < self.0
    }
}

#[derive(Clone, Copy)]
pub enum Structure {
    /// An atom, a coordinator, or a product that nothing asks for.
    Opaque,
    Functor {
        side: Side,
        result: ShapeId,
        arg: ShapeId,
    },
    /// A product that is asked for. It is on the `completes` list of its right half.
    Product {
        left: ShapeId,
        next: Link<ShapeId>,
    },
}

#[derive(Clone, Copy)]
pub struct Shape {
    pub cat: Cat,
    pub structure: Structure,
    /// The products that are asked for with this as their right half.
    pub completes: Link<ShapeId>,
    /// Where a constituent of this shape can end and be wanted by something to its right.
    pub taken: Until,
    /// The positions from which on some word can head this shape.
    pub given: Until,
    pub is_goal: bool,
}

const _: () = assert!(size_of::<Shape>() == 32);

/// What a sentence holds that the ground chart must allow for.
#[derive(Debug, PartialEq, Eq)]
pub struct Survey {
    pub features: bool,
    pub coordinator: bool,
    /// Some product is asked for.
    pub products: bool,
}

#[derive(Default)]
pub struct Shapes {
    pub all: Table<ShapeId, Shape>,
    /// By category. It is kept from one sentence to the next, as it is as long as the table of
    /// categories.
    numbers: Vec<Link<ShapeId>>,
}

impl Shapes {
    /// The number of `shape`, if it is one of the sentence's.
    #[inline]
    pub fn find(&self, shape: Cat) -> Option<ShapeId> {
        self.numbers[shape.index()].get()
    }

    #[inline]
    fn number(&mut self, cats: &Categories, shape: Cat) -> ShapeId {
        self.find(shape).unwrap_or_else(|| self.new_number(cats, shape))
    }

    fn new_number(&mut self, cats: &Categories, cat: Cat) -> ShapeId {
        debug_assert_eq!(cats.shape(cat), cat);
        let structure = cats.functor(cat).map_or(Structure::Opaque, |f| Structure::Functor {
            side: f.side,
            result: self.number(cats, f.result),
            arg: self.number(cats, f.arg),
        });
        let number = self.all.push(Shape {
            cat,
            structure,
            completes: Link::NONE,
            taken: Until::NOWHERE,
            given: Until::NOWHERE,
            is_goal: false,
        });
        self.numbers[cat.index()] = Link::to(number);
        number
    }

    /// Notes that `shape` is asked for, and tells whether it is a product.
    #[inline]
    fn ask(&mut self, cats: &Categories, shape: ShapeId) -> bool {
        let Shape { cat, structure: Structure::Opaque, .. } = self.all[shape] else {
            return matches!(self.all[shape].structure, Structure::Product { .. });
        };
        let Form::Product(left, right) = cats.node(cat) else { return false };
        let left = self.number(cats, left);
        let right = self.number(cats, right);
        let next = self.all[right].completes.prepend(shape);
        self.all[shape].structure = Structure::Product { left, next };
        // No word heads a product that is built, so nothing bounds where it and its halves are of
        // use.
        self.all[shape].given = Until::EVERYWHERE;
        for half in [left, right] {
            self.all[half].taken = Until::EVERYWHERE;
            self.ask(cats, half);
        }
        true
    }

    /// Numbers the shapes of a sentence. `None` if it has a category variable, and so no end of
    /// shapes.
    pub fn survey(&mut self, search: &Search) -> Option<Survey> {
        let cats = &search.cats;
        self.all.rows().iter().for_each(|shape| self.numbers[shape.cat.index()] = Link::NONE);
        self.all.clear();
        self.numbers.resize(self.numbers.len().max(cats.count()), Link::NONE);
        let mut flags = has::NOTHING;
        let mut coordinator = false;
        let mut products = false;
        for edge in &search.lattice.edges {
            flags |= cats.flags(edge.entry.cat);
            coordinator |= edge.is_coordinator(cats);
            let number = self.number(cats, cats.shape(edge.entry.cat));
            let shape = &mut self.all[number];
            shape.given = shape.given.max(Until::including(edge.span().start));
        }
        if flags.intersects(has::VARIABLE) {
            return None;
        }
        // A functor is numbered after its parts, so one pass hands each word down its spine.
        for number in self.all.ids().rev() {
            let Shape { structure: Structure::Functor { side, result, arg }, given, .. } =
                self.all[number]
            else {
                continue;
            };
            let result = &mut self.all[result];
            result.given = result.given.max(given);
            let taken = &mut self.all[arg].taken;
            *taken = (*taken).max(if side == Side::Left { given } else { Until::NOWHERE });
            if flags.intersects(has::PRODUCT) && given != Until::NOWHERE {
                products |= self.ask(cats, arg);
            }
        }
        for &goal in &search.goals {
            if cats.has(goal, has::VARIABLE) {
                return None;
            }
            let goal = self.number(cats, cats.shape(goal));
            self.all[goal].is_goal = true;
            products |= self.ask(cats, goal);
        }
        Some(Survey {
            features: flags.intersects(has::FEATURES | has::MODE),
            coordinator,
            products,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cat, search};

    #[test]
    fn a_word_gives_every_shape_on_its_spine() {
        let mut search = search(r"np s\np/np np");
        let mut shapes = Shapes::default();
        assert_eq!(
            shapes.survey(&search),
            Some(Survey { features: false, coordinator: false, products: false })
        );
        let [s, np] =
            ["s", "np"].map(|text| shapes.all[shapes.find(cat(&mut search.cats, text)).unwrap()]);
        assert_eq!((s.given, s.taken, s.is_goal), (Until(2), Until::NOWHERE, true));
        // The verb at 1 can take an np that ends there, but none that ends later.
        assert_eq!([1, 2].map(|end| np.taken.covers(Position(end))), [true, false]);
    }

    #[test]
    fn only_a_product_that_is_asked_for_is_built() {
        let products =
            |sentence| Shapes::default().survey(&search(sentence)).map(|survey| survey.products);
        assert_eq!(["s/(np*n)", "np*n", "X*n"].map(products), [Some(true), Some(false), None]);
    }
}
