//! Coordination in the general chart.
//!
//! Two stretches that reduce to the same sequence are walked in step. Each pair of matching
//! constituents becomes one item, a *member*, and the place between two members becomes a *seam*,
//! a place of its own. The rest of the chart then treats the sequence as if it had been said once.

use super::chart::{Chart, Item};
use super::place::{Place, SeamId, Site, Stretch};
use super::replay::Step;
use crate::budget::Metered;
use crate::forest::Label;
use crate::rule::Rule;
use crate::search::Search;
use crate::span::{EdgeId, Position, Span};
use crate::table::Table;
use cgc_core::internal::category::Side;
use cgc_core::internal::conjoin::conjoin;
use rustc_hash::FxHashMap;

/// How far the two conjuncts of the coordinator on `edge` have been read.
#[derive(Clone, Copy)]
struct Pairing {
    edge: EdgeId,
    left: Place,
    right: Place,
    /// The place that stands for this in the chart.
    place: Place,
}

#[derive(Default)]
pub struct Conjuncts {
    pub sequences: bool,
    coordinators: Vec<(EdgeId, Span)>,
    /// Whether a constituent can start at a position.
    has_word: Table<Position, bool>,
    /// The first and last position that each seam involves.
    extents: Table<SeamId, Span>,
    /// By coordinator, and how far its left and right conjunct have been read.
    seams: FxHashMap<(EdgeId, Place, Place), Place>,
    /// The pairings that go on from a place, in their left or right conjunct.
    open: FxHashMap<(Place, Side), Vec<Pairing>>,
    unopened: Vec<Pairing>,
}

impl Conjuncts {
    pub fn new(search: &Search) -> Conjuncts {
        let Search { lattice, cats, .. } = search;
        let edges = lattice.edge_ids().filter(|&edge| lattice.edge(edge).is_coordinator(cats));
        let coordinators: Vec<_> = edges.map(|edge| (edge, lattice.edge(edge).span())).collect();
        let has_word = |at| {
            lattice.edges.iter().any(|edge| edge.span().start == at && !edge.is_coordinator(cats))
        };
        let mut conjuncts = Conjuncts {
            has_word: Vec::from_iter(lattice.positions().map(has_word)).into(),
            sequences: search.sequences && !coordinators.is_empty(),
            ..Conjuncts::default()
        };
        // A right conjunct starts at its coordinator, but a left one may start anywhere before it.
        for &(edge, word) in &coordinators {
            for left in Position::below(word.start.index()).map(Place::word) {
                conjuncts.file(Pairing { edge, left, right: Place::word(word.end), place: left });
            }
        }
        Conjuncts { coordinators, ..conjuncts }
    }

    fn file(&mut self, pairing: Pairing) {
        self.open.entry((pairing.left, Side::Left)).or_default().push(pairing);
        self.open.entry((pairing.right, Side::Right)).or_default().push(pairing);
    }

    /// The first and last position that `place` involves.
    fn extent(&self, place: Place) -> Span {
        match place.site() {
            Site::Word(at) => Span { start: at, end: at },
            Site::InSequence(seam) => self.extents[seam],
        }
    }

    /// Whether another member can start at `place`.
    fn goes_on(&self, place: Place) -> bool {
        place.position().is_none_or(|at| self.has_word[at])
    }

    /// The seam at which the conjuncts of `edge` have been read up to `left` and `right`.
    fn seam(&mut self, edge: EdgeId, left: Place, right: Place) -> Place {
        debug_assert!(self.sequences);
        let extent = Span { start: self.extent(left).start, end: self.extent(right).end };
        *self.seams.entry((edge, left, right)).or_insert_with(|| {
            let place = Place::in_sequence(self.extents.push(extent));
            self.unopened.push(Pairing { edge, left, right, place });
            place
        })
    }

    /// The coordinators next to `at`, each with the place beyond it.
    pub fn beside(&self, at: Place, side: Side) -> Vec<(EdgeId, Place)> {
        let words = self.coordinators.iter().map(|&(edge, word)| (edge, Stretch::from(word)));
        words
            .filter(|(_, word)| word.limit(side.opposite()) == at)
            .map(|(edge, word)| (edge, word.limit(side)))
            .collect()
    }

    /// Whether a product wanted from `at` on may be a coordination. Sequences cover that case by
    /// themselves.
    pub fn joins_products(&self, at: Place, side: Side) -> bool {
        let at = self.extent(at).start;
        !self.sequences
            && self.coordinators.iter().any(|(_, word)| (word.start >= at) == (side == Side::Right))
    }
}

impl Chart {
    /// Pairs a new item with those across a coordinator from it.
    pub fn join_conjuncts(&mut self, search: &mut Search, item: Item) -> Metered {
        for side in [Side::Left, Side::Right] {
            for pairing in
                self.conjuncts.open.get(&(item.span.start, side)).cloned().unwrap_or_default()
            {
                search.meter.spend(2)?;
                let across = if side == Side::Left { pairing.right } else { pairing.left };
                for other in self.offers.fitting(&search.cats, across, Side::Right, item.cat) {
                    let (left, right) =
                        if side == Side::Left { (item, other) } else { (other, item) };
                    self.join(search, pairing, left, right)?;
                }
            }
        }
        Ok(())
    }

    /// Goes on from the seams that have been made since the last call.
    pub fn open_sequences(&mut self, search: &mut Search) -> Metered {
        while let Some(pairing) = self.conjuncts.unopened.pop() {
            self.conjuncts.file(pairing);
            for left in self.offers.all(pairing.left, Side::Right) {
                for right in self.offers.fitting(&search.cats, pairing.right, Side::Right, left.cat)
                {
                    self.join(search, pairing, left, right)?;
                }
            }
        }
        Ok(())
    }

    fn join(&mut self, search: &mut Search, pairing: Pairing, left: Item, right: Item) -> Metered {
        search.meter.spend(2)?;
        let edge = pairing.edge;
        let word = search.lattice.edge(edge).span();
        let conjuncts = &self.conjuncts;
        let last = left.span.end == Place::word(word.start);
        let fits = if last {
            !right.span.end.is_in_sequence()
        } else {
            conjuncts.sequences
                && conjuncts.goes_on(left.span.end)
                && conjuncts.goes_on(right.span.end)
        };
        // A conjunct may hold another coordination, but may not reach across its own coordinator.
        if !fits
            || conjuncts.extent(left.span.end).end > word.start
            || conjuncts.extent(right.span.end).start < word.end
        {
            return Ok(());
        }
        let coordinator = search.lattice.edge(edge).entry.cat;
        for (a, a_holes) in self.holes.unpacked(search, left.cat)? {
            for (b, b_holes) in self.holes.unpacked(search, right.cat)? {
                search.meter.spend(12)?;
                let Some(cat) = conjoin(&mut search.cats, coordinator, a, b) else { continue };
                let end = if last {
                    right.span.end
                } else {
                    self.conjuncts.seam(edge, left.span.end, right.span.end)
                };
                let span = Stretch { start: pairing.place, end };
                let a = search.forest.both(left.node, a_holes);
                let b = search.forest.single(right.node, b_holes, Label::Word(edge));
                let node = self.step(
                    search,
                    a,
                    b,
                    Step { rule: Rule::Coordinate(edge), span, parts: [left.span, right.span] },
                );
                self.add(
                    search,
                    Item { span, cat: search.bounded(cat)?, node, member: span.span().is_none() },
                )?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::search;

    fn at(position: u32) -> Place {
        Place::word(Position(position))
    }

    #[test]
    fn a_coordinator_is_found_from_both_sides() {
        let conjuncts = Conjuncts::new(&search("np n & np n"));
        assert_eq!(conjuncts.beside(at(2), Side::Right), [(EdgeId(2), at(3))]);
        assert_eq!(conjuncts.beside(at(3), Side::Left), [(EdgeId(2), at(2))]);
        assert_eq!(conjuncts.beside(at(2), Side::Left), []);
        assert_eq!(
            [0, 3].map(|from| conjuncts.joins_products(at(from), Side::Right)),
            [true, false]
        );
    }

    #[test]
    fn a_seam_is_made_once_and_lies_in_both_conjuncts() {
        let mut conjuncts = Conjuncts::new(&Search { sequences: true, ..search("np n & np n") });
        let seam = conjuncts.seam(EdgeId(2), at(1), at(4));
        assert_eq!(conjuncts.seam(EdgeId(2), at(1), at(4)), seam);
        assert_eq!(conjuncts.unopened.len(), 1);
        assert_eq!(conjuncts.extent(seam), Span { start: Position(1), end: Position(4) });
        assert_eq!([seam, at(1), at(2)].map(|place| conjuncts.goes_on(place)), [true, true, false]);
    }
}
