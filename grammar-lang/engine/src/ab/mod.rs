//! `calculus ab`: application, product, unification and coordination, on a bottom-up chart.
//!
//! # Items
//!
//! An item is a category over a span, with a node of the forest for all its derivations.
//!
//! # Rules
//!
//! ```text
//! X/Y  Y    =>  X      where the two Ys unify
//! Y  X\Y    =>  X
//! X  Y      =>  X*Y    only if a functor or the goal asks for that product
//! X and X   =>  X
//! ```
//!
//! Two charts apply them. [`ground`] takes a sentence without category variables, unless it has a
//! coordinator together with products or sequences. [`chart`] takes the rest. It packs the values
//! of variables into [`holes`], and pairs the members of sequences in [`conjuncts`].
//!
//! # Why readings are unique
//!
//! No two trees of these rules apply the same words to one another, so a reading is a derivation.
//! An item is made once, and each pair of items meets once, when the later of them is taken up.
//! Sequences alone could say one thing twice, by being split more finely. So members of a
//! sequence may not apply to one another: their conjuncts could have done that.
//!
//! # Cost
//!
//! Without variables the sentence's categories bound the items of a span, and the time is cubic in
//! the length. Holes keep it polynomial for linear categories, those that never copy a variable.
//! Other categories, and sequences, can take exponential time, which the budget cuts short.
//!
//! # Example
//!
//! For `0 John 1 loves 2 Mary 3` the ground chart goes through the ends from left to right:
//!
//! ```text
//! end  item            from
//! 1    np         0-1  John
//! 2    (s\np)/np  1-2  loves, which is filed as wanting an np at 2
//! 3    np         2-3  Mary
//!      s\np       1-3  what wants an np at 2, with Mary
//!      s          0-3  the np that ends at 1, with the s\np
//! ```

mod chart;
mod conjuncts;
mod demand;
mod ground;
mod holes;
mod patterns;
mod place;
mod replay;
mod shapes;

use crate::budget::Metered;
use crate::engine::{Constituent, Engine, Picked, Replayed};
use crate::forest::Node;
use crate::proof::Proof;
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories};

/// Gives each sentence to the ground chart if it can take it, so that only variables pay for
/// variables.
#[derive(Default)]
pub struct Ab {
    ground: ground::Ground,
    general: Option<chart::Chart>,
    /// Keep constituents that can be part of no sentence.
    exhaustive: bool,
}

impl Ab {
    pub fn exhaustive() -> Ab {
        Ab { exhaustive: true, ..Ab::default() }
    }

    pub fn proof(&self, search: &mut Search, picked: &Picked) -> Proof {
        match &self.general {
            Some(chart) => replay::proof(search, &chart.steps, picked),
            None => self.ground.proof(search, &mut picked.iter()),
        }
    }
}

impl Engine for Ab {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        self.general = None;
        if self.ground.prepare(search) {
            self.ground.run(search, self.exhaustive)
        } else {
            self.general.insert(chart::Chart::default()).run(search, self.exhaustive)
        }
    }

    fn replay(&self, search: &mut Search, picked: &Picked, _: bool) -> Replayed {
        Replayed::Proof(self.proof(search, picked))
    }

    fn constituents(&mut self, search: &mut Search) -> Vec<Constituent> {
        match &mut self.general {
            Some(chart) => chart.constituents(search),
            None => self.ground.constituents(),
        }
    }
}

/// Each occurrence of a variable in `of`.
pub fn variables(cats: &Categories, of: impl IntoIterator<Item = Cat>) -> holes::Occurrences {
    holes::gather(cats, of, holes::variables_in)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::search;

    /// The readings, and whether the general chart found them.
    fn parsed(sentence: &str) -> (u128, bool) {
        let mut search = search(sentence);
        let mut ab = Ab::default();
        let root = ab.run(&mut search).unwrap();
        (root.map_or(0, |root| search.forest.settle(root)), ab.general.is_some())
    }

    #[test]
    fn only_variables_and_coordinated_products_need_the_general_chart() {
        assert_eq!(parsed(r"np s\np/np np"), (1, false));
        assert_eq!(parsed("s/(np*n) np n"), (1, false));
        assert_eq!(parsed("s & s & s & s"), (5, false));
        assert_eq!(parsed("s/(np*n) np n & np n"), (1, true));
        assert_eq!(parsed(r"X/X s X\X"), (2, true));
    }

    #[test]
    fn constituents_that_nothing_can_use_are_kept_only_on_request() {
        for (mut ab, expected) in [
            (Ab::default(), vec![(0, 1), (1, 2)]),
            (Ab::exhaustive(), vec![(0, 1), (1, 2), (0, 2)]),
        ] {
            let mut search = search(r"n np\n");
            assert_eq!(ab.run(&mut search), Ok(None));
            let spans = ab
                .constituents(&mut search)
                .into_iter()
                .map(|found| (found.span.start.0, found.span.end.0));
            assert_eq!(spans.collect::<Vec<_>>(), expected);
        }
    }
}
