//! The count invariant over ambiguous words: each stretch has a least and a greatest count.

use super::lexemes::Lexeme;
use crate::budget::{Meter, Metered};
use cgc_core::category::{Atom, Cat, Categories};
use cgc_core::counts::Counts;
use rustc_hash::FxHashMap;

const LANES: usize = 32;
/// Atoms share lanes past this many, which is sound: a sum of invariants is an invariant.
const SINGLE: usize = 22;
/// The other lanes weigh the commonest atoms together, which catches choices that exclude one another.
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

pub type Vector = [i16; LANES];

#[derive(Clone, Copy)]
pub struct Interval {
    low: Vector,
    high: Vector,
}

impl Interval {
    pub const ZERO: Interval = Interval { low: [0; LANES], high: [0; LANES] };
    /// A stretch that cannot be cut into words.
    const EMPTY: Interval = Interval { low: [i16::MAX / 4; LANES], high: [i16::MIN / 4; LANES] };

    #[inline]
    fn plus(&self, low: &Vector, high: &Vector) -> Interval {
        let sum =
            |a: &Vector, b: &Vector| std::array::from_fn(|lane| a[lane].saturating_add(b[lane]));
        Interval { low: sum(&self.low, low), high: sum(&self.high, high) }
    }

    #[inline]
    pub fn holds(&self, vector: &Vector) -> bool {
        (0..LANES).fold(true, |holds, lane| {
            holds & (self.low[lane] <= vector[lane]) & (vector[lane] <= self.high[lane])
        })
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
        length: u32,
        meter: &mut Meter,
    ) -> Metered<Bounds> {
        let mut frequency: FxHashMap<Atom, usize> = FxHashMap::default();
        let mut mass = vec![0; length as usize + 1];
        for lexeme in lexemes {
            Counts::of(cats, lexeme.cat)
                .atoms
                .iter()
                .for_each(|(atom, _)| *frequency.entry(*atom).or_default() += 1);
            mass[lexeme.end as usize] = cats.size(lexeme.cat).max(mass[lexeme.end as usize]);
        }
        let mut atoms: Vec<Atom> = frequency.keys().copied().collect();
        atoms.sort_by_key(|atom| (std::cmp::Reverse(frequency[atom]), *atom));
        let width = length as usize + 1;
        meter.spend(width * (width * 8 + lexemes.len()))?;
        let mass: u64 =
            mass.into_iter().chain(goals.iter().map(|&goal| cats.size(goal))).map(u64::from).sum();
        let ranks = atoms.into_iter().zip(0..).collect();
        let mut bounds = Bounds { ranks, width, off: mass > 7_000, ..Bounds::default() };
        let mut stretches = vec![Interval::EMPTY; width * width];
        for (start, row) in stretches.chunks_mut(width).enumerate() {
            row[start] = Interval::ZERO;
            let mut reached = vec![false; width];
            reached[start] = true;
            for lexeme in lexemes {
                if reached[lexeme.start as usize] {
                    let vector = *bounds.vector(cats, lexeme.cat);
                    let (way, known) = (
                        row[lexeme.start as usize].plus(&vector, &vector),
                        &mut row[lexeme.end as usize],
                    );
                    known.low = std::array::from_fn(|lane| known.low[lane].min(way.low[lane]));
                    known.high = std::array::from_fn(|lane| known.high[lane].max(way.high[lane]));
                    reached[lexeme.end as usize] = true;
                }
            }
        }
        Ok(Bounds { stretches, ..bounds })
    }

    #[inline]
    pub fn vector(&mut self, cats: &Categories, cat: Cat) -> &Vector {
        if self.vectors.len() <= cat.index() {
            self.vectors.resize(cats.count(), None);
        }
        self.vectors[cat.index()].get_or_insert_with(|| {
            let mut vector = [0; LANES];
            for (atom, count) in Counts::of(cats, cat).atoms.into_iter().filter(|_| !self.off) {
                let (rank, count) =
                    (self.ranks.get(&atom).copied().unwrap_or(SINGLE - 1), count as i16);
                vector[rank % SINGLE] += count;
                MIXED
                    .iter()
                    .zip(SINGLE..)
                    .for_each(|(weights, lane)| vector[lane] += weights[rank.min(3)] * count);
            }
            vector
        })
    }

    #[inline]
    pub fn with_words(&self, sum: &Interval, start: u32, end: u32) -> Interval {
        let stretch = &self.stretches[start as usize * self.width + end as usize];
        sum.plus(&stretch.low, &stretch.high)
    }

    #[inline]
    pub fn with_cat(&mut self, sum: &Interval, cats: &Categories, cat: Cat) -> Interval {
        let vector = self.vector(cats, cat);
        sum.plus(vector, vector)
    }
}
