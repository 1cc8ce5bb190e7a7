//! The count invariant over ambiguous words: each stretch has a least and a greatest count.
//!
//! An atom counts 1 as a result and -1 as an argument, and both sides of a provable sequent have
//! the same counts. A word that is `np` or `s\np` has from -1 to 1 of `np` and from 0 to 1 of `s`.
//! A sequent whose goal lies outside the sum of such intervals needs no search.

use super::lexemes::Lexeme;
use super::sequent::{Gaps, Part, gaps};
use crate::budget::{Meter, Metered};
use crate::span::{Position, Span};
use cgc_core::internal::category::{Atom, Cat, Categories};
use cgc_core::internal::counts::Counts;
use rustc_hash::FxHashMap;
use std::ops::Range;

const LANES: usize = 32;
/// Atoms share lanes past this many, which is sound: a sum of invariants is an invariant.
const SINGLE: usize = 22;
/// The other lanes weigh the commonest atoms together, which catches choices that exclude one
/// another.
const MIXED: [[i16; 4]; LANES - SINGLE] = [
    [1, 1, 1, 1],
    [1, 1, 0, 0],
    [1, 0, 1, 0],
    [0, 1, 1, 0],
    [1, -1, 0, 0],
    [1, 0, -1, 0],
    [0, 1, -1, 0],
    [1, 1, 2, 1],
    [1, 2, 1, 1],
    [2, 1, 1, 1],
];

/// The most atoms and connectives in an assignment and the goals for which no lane can overflow.
const MASS: u64 = 7_000;

pub type Vector = [i16; LANES];

#[inline(always)]
fn add(first: &Vector, second: &Vector) -> Vector {
    let mut sum = *first;
    for lane in 0..LANES {
        sum[lane] = sum[lane].saturating_add(second[lane]);
    }
    sum
}

#[derive(Clone, Copy)]
struct Interval {
    low: Vector,
    high: Vector,
}

impl Interval {
    const ZERO: Interval = Interval { low: [0; LANES], high: [0; LANES] };
    /// A stretch that cannot be cut into words.
    const EMPTY: Interval = Interval { low: [i16::MAX / 4; LANES], high: [i16::MIN / 4; LANES] };

    // Inlined in a loop, this and the next are taken apart into single lanes.
    #[inline(never)]
    fn add(&mut self, low: &Vector, high: &Vector) {
        *self = Interval { low: add(&self.low, low), high: add(&self.high, high) };
    }

    #[inline(never)]
    fn holds(&self, vector: &Vector) -> bool {
        // The sign bits gather the faults with no branch, so that all lanes are compared at once.
        let margin = |lane: usize| {
            vector[lane].saturating_sub(self.low[lane])
                | self.high[lane].saturating_sub(vector[lane])
        };
        (0..LANES).fold(0, |all, lane| all | margin(lane)) >= 0
    }
}

#[derive(Default)]
pub struct Bounds {
    ranks: FxHashMap<Atom, usize>,
    vectors: Vec<Option<Vector>>,
    /// By start and end.
    stretches: Vec<Interval>,
    width: usize,
    /// Counts too large for the lanes turn the test off.
    off: bool,
}

impl Bounds {
    pub fn new(
        cats: &Categories,
        lexemes: &[Lexeme],
        goals: &[Cat],
        end: Position,
        meter: &mut Meter,
    ) -> Metered<Bounds> {
        let mut frequency: FxHashMap<Atom, usize> = FxHashMap::default();
        let mut mass = vec![0; end.index() + 1];
        for lexeme in lexemes {
            Counts::of(cats, lexeme.cat)
                .atoms
                .iter()
                .for_each(|(atom, _)| *frequency.entry(*atom).or_default() += 1);
            mass[lexeme.span.end.index()] =
                cats.size(lexeme.cat).max(mass[lexeme.span.end.index()]);
        }
        let mut atoms: Vec<Atom> = frequency.keys().copied().collect();
        atoms.sort_by_key(|atom| (std::cmp::Reverse(frequency[atom]), *atom));
        let width = end.index() + 1;
        meter.spend(width * (width * 8 + lexemes.len()))?;
        let mass: u64 =
            mass.into_iter().chain(goals.iter().map(|&goal| cats.size(goal))).map(u64::from).sum();
        let ranks = atoms.into_iter().zip(0..).collect();
        let mut bounds = Bounds { ranks, width, off: mass > MASS, ..Bounds::default() };
        let mut stretches = vec![Interval::EMPTY; width * width];
        for (start, row) in stretches.chunks_mut(width).enumerate() {
            row[start] = Interval::ZERO;
            let mut reached = vec![false; width];
            reached[start] = true;
            // Lexemes come in order of their ends, so the interval up to a start is complete when
            // it is read.
            for lexeme in lexemes {
                if reached[lexeme.span.start.index()] {
                    let vector = *bounds.vector(cats, lexeme.cat);
                    let mut way = row[lexeme.span.start.index()];
                    way.add(&vector, &vector);
                    let known = &mut row[lexeme.span.end.index()];
                    for lane in 0..LANES {
                        known.low[lane] = known.low[lane].min(way.low[lane]);
                        known.high[lane] = known.high[lane].max(way.high[lane]);
                    }
                    reached[lexeme.span.end.index()] = true;
                }
            }
        }
        Ok(Bounds { stretches, ..bounds })
    }

    #[inline]
    fn vector(&mut self, cats: &Categories, cat: Cat) -> &Vector {
        if self.vectors.len() <= cat.index() {
            self.vectors.resize(cats.count(), None);
        }
        self.vectors[cat.index()].get_or_insert_with(|| {
            let mut vector = [0; LANES];
            for (atom, count) in Counts::of(cats, cat).atoms.into_iter().filter(|_| !self.off) {
                let rank = self.ranks.get(&atom).copied().unwrap_or(SINGLE - 1);
                let count = count as i16;
                vector[rank % SINGLE] += count;
                MIXED
                    .iter()
                    .zip(SINGLE..)
                    .for_each(|(weights, lane)| vector[lane] += weights[rank.min(3)] * count);
            }
            vector
        })
    }

    /// The counts of all `wanted` together.
    #[inline]
    pub fn sum(&mut self, cats: &Categories, wanted: impl IntoIterator<Item = Cat>) -> Vector {
        wanted.into_iter().fold([0; LANES], |all, cat| add(&all, self.vector(cats, cat)))
    }

    /// Whether those of `parts` that are in `cells` may have the `wanted` counts. Gaps always count.
    #[inline(always)]
    pub fn admit(
        &mut self,
        cats: &Categories,
        parts: &[Part],
        cells: Range<u32>,
        wanted: &Vector,
    ) -> bool {
        self.admit_around(cats, parts, [cells, 0..0], (1 << gaps(parts).len()) - 1, wanted)
    }

    /// As [`admit`](Self::admit), for two stretches of cells and only the chosen `gaps`.
    #[inline(always)]
    pub fn admit_around(
        &mut self,
        cats: &Categories,
        parts: &[Part],
        [before, after]: [Range<u32>; 2],
        gaps: Gaps,
        wanted: &Vector,
    ) -> bool {
        if gaps == 0
            && after.is_empty()
            && let Some(stretch) = self.stretch(parts, &before)
        {
            return stretch.holds(wanted);
        }
        let mut sum = Interval::ZERO;
        self.add_to(&mut sum, cats, parts, before, gaps);
        if !after.is_empty() {
            self.add_to(&mut sum, cats, parts, after, 0);
        }
        sum.holds(wanted)
    }

    /// The counts of `cells`, if those are words in a row, as they mostly are.
    #[inline(always)]
    fn stretch(&self, parts: &[Part], cells: &Range<u32>) -> Option<&Interval> {
        let mut at = 0;
        for &part in parts {
            let next = at + part.cells();
            if cells.start < next {
                let Part::Words(Span { start, .. }) = part else { return None };
                let index = |cell: u32| start.after(cell - at).index();
                return (cells.end <= next)
                    .then(|| &self.stretches[index(cells.start) * self.width + index(cells.end)]);
            }
            at = next;
        }
        None
    }

    fn add_to(
        &mut self,
        sum: &mut Interval,
        cats: &Categories,
        parts: &[Part],
        cells: Range<u32>,
        mut gaps: Gaps,
    ) {
        let mut at = 0;
        for &part in parts {
            let (first, last) = (cells.start.max(at), cells.end.min(at + part.cells()));
            let mut is_counted = first < last;
            if let Part::Gap { .. } = part {
                is_counted = gaps & 1 == 1;
                gaps >>= 1;
            }
            match part {
                _ if !is_counted => {}
                Part::Words(Span { start, .. }) => {
                    let [start, end] = [first, last].map(|cell| start.after(cell - at).index());
                    let own = &self.stretches[start * self.width + end];
                    sum.add(&own.low, &own.high);
                }
                Part::Cat { cat, .. } | Part::Gap { cat, .. } => {
                    let own = self.vector(cats, cat.cat);
                    sum.add(own, own);
                }
            }
            at += part.cells();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::lexemes::{Instances, instantiate};
    use super::*;
    use crate::testing::{cat, search};

    #[test]
    fn a_stretch_admits_the_counts_between_its_least_and_greatest() {
        let mut search = search(r"np s\np|n");
        let Instances { lexemes, goals, .. } = instantiate(&mut search).unwrap();
        let tried = ["s", "np*n", r"s\np", "s*s", "np"].map(|text| cat(&mut search.cats, text));
        let cats = &search.cats;
        let mut bounds =
            Bounds::new(cats, lexemes.rows(), goals.rows(), Position(2), &mut search.meter)
                .unwrap();
        let mut admitted = |start, end| {
            let words = [Part::Words(Span { start: Position(start), end: Position(end) })];
            tried.map(|goal| {
                let wanted = bounds.sum(cats, [goal]);
                bounds.admit(cats, &words, 0..end - start, &wanted)
            })
        };
        assert_eq!(admitted(0, 1), [false, false, false, false, true]);
        assert_eq!(admitted(1, 2), [false, false, true, false, false]);
        assert_eq!(admitted(0, 2)[..4], [true, true, false, false]);
    }
}
