//! `calculus ccg`, which has two charts.
//!
//! The plain [`chart`] is indexed by shapes and has a full normal form. A sentence goes to the
//! [`modal`] chart instead if one of its words, its goal or the grammar's rules need more: slash
//! modes, `$`, sets of arguments or restricted rules. On what both can parse they agree.
//! [`best`] searches with the same rules for the best readings alone.

pub mod best;
mod chart;
mod combinator;
mod kinds;
pub mod modal;
mod raising;
mod readings;
mod rules;
mod shelves;
mod slashes;
mod steps;

use crate::budget::Metered;
use crate::engine::{Constituent, Distinct, Engine, Picked, Replayed};
use crate::forest::{Node, StepId};
use crate::search::Search;
use cgc_core::internal::category::Cat;
use cgc_core::internal::weight::Cost;

#[derive(Default)]
pub struct Ccg {
    plain: chart::Chart,
    modal: modal::Chart,
    /// Which of the two has the sentence in hand.
    is_modal: bool,
}

impl Ccg {
    fn chart(&self) -> &dyn Engine {
        if self.is_modal { &self.modal } else { &self.plain }
    }

    fn chart_mut(&mut self) -> &mut dyn Engine {
        if self.is_modal { &mut self.modal } else { &mut self.plain }
    }
}

impl Engine for Ccg {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        self.is_modal =
            search.grammar.settings.ccg.are_modal(&search.cats) || search.has_modal_part();
        self.chart_mut().run(search)
    }

    fn replay(&self, search: &mut Search, picked: &Picked, meanings: bool) -> Replayed {
        self.chart().replay(search, picked, meanings)
    }

    fn constituents(&mut self, search: &mut Search) -> Vec<Constituent> {
        self.chart_mut().constituents(search)
    }

    fn cost(&self, search: &Search, step: StepId) -> Cost {
        self.chart().cost(search, step)
    }

    fn distinct(&mut self, search: &mut Search, root: Node) -> Distinct {
        self.chart_mut().distinct(search, root)
    }
}

/// Composition gives a span many odd categories. The first is shown, so that should be the plainest.
fn smallest_first(
    search: &Search,
    found: impl Iterator<Item = (Constituent, Cat)>,
) -> Vec<Constituent> {
    let mut found: Vec<(Constituent, Cat)> = found.collect();
    found.sort_by_key(|&(_, cat)| search.cats.size(cat));
    found.into_iter().map(|(constituent, _)| constituent).collect()
}
