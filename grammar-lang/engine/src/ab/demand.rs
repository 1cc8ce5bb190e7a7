//! Top-down prediction for the general chart.
//!
//! Building a product is the dear part of that chart, and most functors that would ask for one
//! stand where nothing wants their result. Such a functor waits until something does.

use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Node as Form, Side};
use rustc_hash::FxHashSet;

/// What a slash takes, whole or as a factor of a product.
#[derive(PartialEq, Eq, Hash)]
enum Taken {
    Atom(Cat),
    Anything,
}

#[derive(Default)]
pub struct Demand {
    /// Off, every result counts as wanted.
    on: bool,
    /// What some slash of the sentence takes, on each side.
    taken: FxHashSet<(Side, Taken)>,
}

impl Demand {
    pub fn new(search: &Search) -> Demand {
        let cats = &search.cats;
        let edges = &search.lattice.edges;
        let mut demand = Demand {
            on: !edges.iter().any(|edge| edge.is_coordinator(&search.cats)),
            ..Demand::default()
        };
        for cat in edges.iter().map(|edge| edge.entry.cat).chain(search.goals.iter().copied()) {
            // A variable can bring any slash to the top of a category.
            cats.walk(cat, &mut |part| {
                cats.functor(part).into_iter().for_each(|f| demand.note(cats, f.side, f.arg))
            });
        }
        // A goal that is a product is built from the left.
        for &goal in
            search.goals.iter().filter(|&&goal| matches!(cats.node(goal), Form::Product(..)))
        {
            demand.note(cats, Side::Right, goal);
        }
        demand
    }

    fn note(&mut self, cats: &Categories, side: Side, arg: Cat) {
        match cats.node(arg) {
            Form::Product(a, b) => [a, b].into_iter().for_each(|half| self.note(cats, side, half)),
            Form::Atom(..) => self.taken.extend([(side, Taken::Atom(cats.shape(arg)))]),
            Form::Var(_) => self.taken.extend([(side, Taken::Anything)]),
            _ => {}
        }
    }

    /// Whether `result` is of use only to a functor that looks to `side`.
    pub fn only_towards(&self, cats: &Categories, side: Side, result: Cat) -> bool {
        let taken = |atom| self.taken.contains(&(side.opposite(), atom));
        self.on
            && cats.as_atom(result).is_some()
            && !taken(Taken::Anything)
            && !taken(Taken::Atom(cats.shape(result)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cat, search};

    fn np_is_only_towards(side: Side, sentence: &str) -> bool {
        let mut search = search(sentence);
        let np = cat(&mut search.cats, "np");
        Demand::new(&search).only_towards(&search.cats, side, np)
    }

    #[test]
    fn a_result_waits_only_if_nothing_can_take_it_from_the_other_side() {
        assert!(np_is_only_towards(Side::Right, "s/np np"));
        assert!(!np_is_only_towards(Side::Left, "s/np np"));
        for sentence in [r"s/np s\(n*np)", r"s/np X\X", "s/np np & np"] {
            assert!(!np_is_only_towards(Side::Right, sentence), "{sentence}");
        }
    }
}
