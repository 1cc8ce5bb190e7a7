//! The strings of a chart, the best and shortest first.
//!
//! This is an A* search over pairs of an item and a string. A pair is ranked by the best sentence that
//! it can be a part of, so only those that lead to the next sentence are ever taken up. Of equals the
//! single words go first, so that they are at hand, and then the longest. That finishes one of very many
//! orders before it starts on the others.

use super::chart::{Chart, ItemId, Parts, Way};
use crate::budget::{Meter, Metered};
use crate::table::Table;
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// Weights above 1 can make a cycle better each time round, so the estimates stop after this.
const PASSES: usize = 30;

/// A cost, and then a length.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Merit(Cost, usize);

impl std::ops::Add for Merit {
    type Output = Merit;

    fn add(self, other: Merit) -> Merit {
        Merit(self.0 + other.0, self.1 + other.1)
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Phrase {
    merit: Merit,
    words: Rc<[u32]>,
}

pub struct Listing {
    longest: usize,
    /// By item: the best that the rest of a sentence can be, if it is part of one.
    outside: Table<ItemId, Option<Merit>>,
    /// By item: the ways that have it as a part, and its phrases that have been taken up.
    uses: Table<ItemId, Vec<Way>>,
    done: Table<ItemId, Vec<Phrase>>,
    /// The least cost at which each pair has been put on the agenda.
    offered: FxHashMap<(ItemId, Rc<[u32]>), Cost>,
    agenda: BinaryHeap<(Reverse<Merit>, usize, Reverse<Phrase>, ItemId)>,
    /// Whether a sentence has been left out for its length.
    pub is_cut: bool,
}

/// Lowers `known` to `new`, and tells whether that changed it.
fn improve(known: &mut Option<Merit>, new: Option<Merit>) -> bool {
    let is_better = new.is_some_and(|new| known.is_none_or(|known| new < known));
    if is_better {
        *known = new;
    }
    is_better
}

fn outside(chart: &Chart) -> Table<ItemId, Option<Merit>> {
    let mut inside: Table<ItemId, Option<Merit>> = vec![None; chart.signs.len()].into();
    let mut outside = inside.clone();
    for _ in 0..PASSES {
        let mut has_changed = false;
        for &Way { item, parts, cost } in &chart.ways {
            let parts = match parts {
                Parts::Word(_, pieces) => Some(Merit(Cost::ZERO, pieces)),
                Parts::One(part) => inside[part],
                Parts::Two(left, right) => inside[left].zip(inside[right]).map(|(a, b)| a + b),
            };
            has_changed |= improve(&mut inside[item], parts.map(|parts| parts + Merit(cost, 0)));
        }
        if !has_changed {
            break;
        }
    }
    outside[ItemId::ROOT] = Some(Merit::default());
    for pass in 0.. {
        let mut has_changed = false;
        let reached = outside.ids().filter(|&item| outside[item].is_some()).count();
        for &Way { item, parts, cost } in chart.ways.iter().rev() {
            let Some(above) = outside[item].map(|above| above + Merit(cost, 0)) else { continue };
            match parts {
                Parts::Word(..) => {}
                Parts::One(part) => has_changed |= improve(&mut outside[part], Some(above)),
                Parts::Two(left, right) => {
                    has_changed |=
                        improve(&mut outside[left], inside[right].map(|own| above + own));
                    has_changed |=
                        improve(&mut outside[right], inside[left].map(|own| above + own));
                }
            }
        }
        if !has_changed
            || (pass >= PASSES
                && outside.ids().filter(|&item| outside[item].is_some()).count() == reached)
        {
            break;
        }
    }
    outside
}

impl Listing {
    pub fn of(chart: &Chart, longest: usize) -> Listing {
        let mut listing = Listing {
            longest,
            outside: outside(chart),
            uses: vec![Vec::new(); chart.signs.len()].into(),
            done: vec![Vec::new(); chart.signs.len()].into(),
            offered: FxHashMap::default(),
            agenda: BinaryHeap::new(),
            is_cut: false,
        };
        for &way in &chart.ways {
            match way.parts {
                _ if listing.outside[way.item].is_none() => {}
                Parts::Word(word, pieces) => {
                    listing.offer(way.item, Merit(way.cost, pieces), [word].into())
                }
                Parts::One(part) => listing.uses[part].push(way),
                Parts::Two(left, right) => {
                    listing.uses[left].push(way);
                    if left != right {
                        listing.uses[right].push(way);
                    }
                }
            }
        }
        listing
    }

    fn offer(&mut self, item: ItemId, merit: Merit, words: Rc<[u32]>) {
        if merit.1 > self.longest {
            self.is_cut = true;
            return;
        }
        let least = self.offered.entry((item, words.clone())).or_insert(Cost(i64::MAX));
        if merit.0 < *least {
            *least = merit.0;
            let rank = merit + self.outside[item].unwrap_or_default();
            let urgency = if words.len() == 1 { usize::MAX } else { merit.1 };
            self.agenda.push((Reverse(rank), urgency, Reverse(Phrase { merit, words }), item));
        }
    }

    /// The words and the cost of the next sentence.
    pub fn next(&mut self, meter: &mut Meter) -> Metered<Option<(Rc<[u32]>, Cost)>> {
        while let Some((.., Reverse(phrase), item)) = self.agenda.pop() {
            // A pair is taken up once, at the first cost that comes out.
            let least = self.offered.entry((item, phrase.words.clone())).or_default();
            if std::mem::replace(least, Cost(i64::MIN)) == Cost(i64::MIN) {
                continue;
            }
            if item == ItemId::ROOT {
                return Ok(Some((phrase.words, phrase.merit.0)));
            }
            self.done[item].push(phrase.clone());
            for at in 0..self.uses[item].len() {
                self.extend(self.uses[item][at], item, &phrase, meter)?;
            }
        }
        Ok(None)
    }

    /// Offers what `way` makes with a new `phrase` of its part `item`.
    fn extend(&mut self, way: Way, item: ItemId, phrase: &Phrase, meter: &mut Meter) -> Metered {
        let merit = phrase.merit + Merit(way.cost, 0);
        let Parts::Two(left, right) = way.parts else {
            self.offer(way.item, merit, phrase.words.clone());
            return meter.spend(4);
        };
        for (own, other, is_first) in [(left, right, true), (right, left, false)] {
            for at in 0..if own == item { self.done[other].len() } else { 0 } {
                let partner = &self.done[other][at];
                let [first, second] = if is_first { [phrase, partner] } else { [partner, phrase] };
                let words = first.words.iter().chain(second.words.iter()).copied().collect();
                self.offer(way.item, merit + partner.merit, words);
                meter.spend(12)?;
            }
        }
        Ok(())
    }
}
