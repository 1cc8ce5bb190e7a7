//! Coordination in the general chart.
//!
//! Two stretches that reduce to the same sequence are walked in step. Each pair of matching
//! constituents becomes one item, a *member*, and the place between two members becomes a position
//! of its own. The rest of the chart then treats the sequence as if it had been said once.

use super::chart::{Chart, Item};
use super::replay::{Span, Step};
use crate::budget::Metered;
use crate::forest::WORD;
use crate::proof::Rule;
use crate::search::Search;
use cgc_core::category::Side;
use cgc_core::conjoin::conjoin;
use rustc_hash::FxHashMap;

/// How far the two conjuncts of the coordinator on `edge` have been read.
#[derive(Clone, Copy)]
struct Pairing {
    edge: u32,
    left: u32,
    right: u32,
    /// The position that stands for this in the chart.
    position: u32,
}

#[derive(Default)]
pub struct Conjuncts {
    pub sequences: bool,
    coordinators: Vec<(u32, Span)>,
    /// By real position, whether a constituent can start there.
    has_word: Vec<bool>,
    /// The first and last real position that each position involves.
    extents: Vec<Span>,
    positions: FxHashMap<(u32, u32, u32), u32>,
    /// The pairings that go on from a position, in their left or right conjunct.
    open: FxHashMap<(u32, Side), Vec<Pairing>>,
    unopened: Vec<Pairing>,
}

impl Conjuncts {
    pub fn new(search: &Search) -> Conjuncts {
        let words =
            (0..).zip(&search.lattice.edges).filter(|(_, word)| word.is_coordinator(&search.cats));
        let coordinators: Vec<_> =
            words.map(|(edge, word)| (edge, (word.start, word.end))).collect();
        let mut conjuncts = Conjuncts {
            has_word: (0..=search.lattice.length())
                .map(|at| {
                    search
                        .lattice
                        .edges
                        .iter()
                        .any(|edge| edge.start == at && !edge.is_coordinator(&search.cats))
                })
                .collect(),
            sequences: search.sequences && !coordinators.is_empty(),
            extents: (0..=search.lattice.length()).map(|at| (at, at)).collect(),
            ..Conjuncts::default()
        };
        for &(edge, (start, right)) in &coordinators {
            (0..start)
                .for_each(|left| conjuncts.file(Pairing { edge, left, right, position: left }));
        }
        Conjuncts { coordinators, ..conjuncts }
    }

    fn file(&mut self, pairing: Pairing) {
        self.open.entry((pairing.left, Side::Left)).or_default().push(pairing);
        self.open.entry((pairing.right, Side::Right)).or_default().push(pairing);
    }

    pub fn span_of(&self, edge: u32) -> Span {
        self.coordinators.iter().find(|(found, _)| *found == edge).map_or((0, 0), |&(_, span)| span)
    }

    /// The coordinators next to `at`, each with the position beyond it.
    pub fn beside(&self, at: u32, side: Side) -> Vec<(u32, u32)> {
        let ends = |&(edge, (start, end)): &(u32, Span)| {
            if side == Side::Right { (edge, start, end) } else { (edge, end, start) }
        };
        self.coordinators
            .iter()
            .map(ends)
            .filter(|&(_, near, _)| near == at)
            .map(|(edge, _, far)| (edge, far))
            .collect()
    }

    /// Whether a product wanted from `at` on may be a coordination. Sequences cover that case by themselves.
    pub fn joins_products(&self, at: u32, side: Side) -> bool {
        !self.sequences
            && self
                .coordinators
                .iter()
                .any(|&(_, (start, _))| (start >= at) == (side == Side::Right))
    }
}

impl Chart {
    /// Pairs a new item with those across a coordinator from it.
    pub fn join_conjuncts(&mut self, search: &mut Search, item: Item) -> Metered {
        for side in [Side::Left, Side::Right] {
            for pairing in
                self.conjuncts.open.get(&(item.span.0, side)).cloned().unwrap_or_default()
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

    /// Goes on from the positions that have been made since the last call.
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
        let (conjuncts, length) = (&mut self.conjuncts, search.lattice.length());
        let (word, edge) = (conjuncts.span_of(pairing.edge), pairing.edge);
        let (before, after) =
            (conjuncts.extents[left.span.1 as usize], conjuncts.extents[right.span.1 as usize]);
        let last = left.span.1 == word.0;
        let goes_on =
            |position: u32| conjuncts.has_word.get(position as usize).is_none_or(|&has| has);
        let fits = if last {
            right.span.1 <= length
        } else {
            conjuncts.sequences && goes_on(left.span.1) && goes_on(right.span.1)
        };
        if !fits || before.1 > word.0 || after.0 < word.1 {
            return Ok(());
        }
        let coordinator = search.lattice.edges[edge as usize].entry.cat;
        for (a, a_holes) in self.holes.unpacked(search, left.cat)? {
            for (b, b_holes) in self.holes.unpacked(search, right.cat)? {
                search.meter.spend(12)?;
                let Some(cat) = conjoin(&mut search.cats, coordinator, a, b) else { continue };
                let Conjuncts { positions, extents, unopened, .. } = &mut self.conjuncts;
                let mut position = || {
                    *positions.entry((edge, left.span.1, right.span.1)).or_insert_with(|| {
                        let position = extents.len() as u32;
                        extents.push((before.0, after.1));
                        unopened.push(Pairing {
                            edge,
                            left: left.span.1,
                            right: right.span.1,
                            position,
                        });
                        position
                    })
                };
                let span = (pairing.position, if last { right.span.1 } else { position() });
                let a = search.forest.both(left.node, a_holes);
                let b = search.forest.step(right.node, b_holes, WORD | edge);
                let node = self.step(
                    search,
                    a,
                    b,
                    Step { rule: Rule::Coordinate(edge), span, parts: [left.span, right.span] },
                );
                self.add(
                    search,
                    Item {
                        span,
                        cat: search.bounded(cat)?,
                        node,
                        member: span.0.max(span.1) > length,
                    },
                )?;
            }
        }
        Ok(())
    }
}
