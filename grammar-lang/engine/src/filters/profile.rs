//! What the filters need to know about each entry of a sentence, and the sweep that they all share.

use crate::budget::{Exhausted, Meter, Metered};
use crate::lattice::Lattice;
use cgc_core::category::{Atom, Cat, Categories, Side, has};
use cgc_core::counts::Counts;
use cgc_core::{Calculus, Grammar};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// A set of the sentence's atoms.
pub type Mask = u128;

pub fn holds(mask: Mask, atom: usize) -> bool {
    mask >> atom & 1 == 1
}

/// An entry, in the sentence's own numbering of atoms.
#[derive(Clone, Default)]
pub struct Profile {
    pub start: u32,
    pub end: u32,
    pub counts: Vec<i32>,
    pub coordinator: bool,
    /// Nothing can be said about the counts of an assignment with this entry.
    pub uncountable: bool,
    /// The atoms whose counts a rule may alter.
    pub loose: Mask,
    pub head: Option<usize>,
    /// The atomic arguments on each side.
    pub args: [Vec<usize>; 2],
    /// The atoms that may meet in other ways than as a head and an atomic argument on its side.
    pub wild: Mask,
}

pub struct Profiles {
    pub atoms: Vec<Atom>,
    pub edges: Vec<Profile>,
    pub goals: Vec<Profile>,
    /// What the goals and the rules make loose and wild in every assignment.
    pub loose: Mask,
    pub wild: Mask,
    pub length: u32,
}

impl Profiles {
    pub fn new(grammar: &Grammar, lattice: &Lattice, goals: &[Cat]) -> Metered<Profiles> {
        let calculus = grammar.calculus();
        let (cats, settings) = (&grammar.cats, &grammar.settings);
        let mut atoms = Vec::new();
        for cat in lattice.edges.iter().map(|edge| edge.entry.cat).chain(goals.iter().copied()) {
            cats.walk(cat, &mut |part| atoms.extend(cats.as_atom(part)));
        }
        atoms.sort_unstable();
        atoms.dedup();
        if atoms.len() > Mask::BITS as usize {
            return Err(Exhausted);
        }
        let mut profiles = Profiles {
            atoms,
            edges: vec![],
            goals: vec![],
            loose: 0,
            wild: 0,
            length: lattice.length(),
        };
        let substitution = calculus == Calculus::Ccg && settings.ccg.substitution;
        for edge in &lattice.edges {
            let mut profile = profiles.profile(cats, edge.entry.cat, substitution);
            // An extraposed modifier comes after its head has been used up.
            if let Some(head) =
                profile.head.filter(|head| profile.args[Side::Left as usize] == [*head])
                && calculus == Calculus::Axiomatic
                && settings
                    .axiomatic
                    .extrapose
                    .iter()
                    .any(|&(modified, _)| modified == profiles.atoms[head])
            {
                profile.wild |= 1 << head;
            }
            profiles.edges.push(Profile { start: edge.start, end: edge.end, ..profile });
        }
        for &goal in goals {
            profiles.goals.push(profiles.profile(cats, goal, false));
            profiles.wild |=
                if cats.as_atom(goal).is_some() { 0 } else { profiles.mask(cats, goal) };
            profiles.loose |= if cats.has(goal, has::VARIABLE) { Mask::MAX } else { 0 };
        }
        if calculus == Calculus::Ccg {
            for change in &settings.ccg.changes {
                let counts = Counts::of(cats, change.functor);
                profiles.loose |= profiles.of_atoms(counts.atoms.iter().map(|&(atom, _)| atom));
                profiles.loose |= if counts.variables.is_empty() { 0 } else { Mask::MAX };
                profiles.loose |= profiles.profile(cats, change.functor, substitution).loose;
                profiles.wild |= profiles.mask(cats, change.functor);
            }
            profiles.loose |= profiles.of_atoms(settings.ccg.absorbed.iter().copied());
        }
        if calculus == Calculus::Axiomatic {
            profiles.wild |= profiles.of_atoms(settings.axiomatic.topicalise.iter().copied());
        }
        profiles.wild |= profiles.loose;
        Ok(profiles)
    }

    fn of_atoms(&self, atoms: impl IntoIterator<Item = Atom>) -> Mask {
        atoms
            .into_iter()
            .filter_map(|atom| self.atoms.binary_search(&atom).ok())
            .fold(0, |mask, at| mask | 1 << at)
    }

    fn mask(&self, cats: &Categories, cat: Cat) -> Mask {
        let mut mask = if cats.has(cat, has::VARIABLE) { Mask::MAX } else { 0 };
        cats.walk(cat, &mut |part| mask |= self.of_atoms(cats.as_atom(part)));
        mask
    }

    fn profile(&self, cats: &Categories, cat: Cat, substitution: bool) -> Profile {
        let (counts, target) = (Counts::of(cats, cat), cats.target(cat));
        let number = |cat| cats.as_atom(cat).and_then(|atom| self.atoms.binary_search(&atom).ok());
        let mut profile = Profile {
            counts: self.atoms.iter().map(|&atom| counts.get(atom)).collect(),
            coordinator: cats.is_coordinator(cat),
            uncountable: cats.is_coordinator(cat) || !counts.variables.is_empty(),
            head: number(target),
            wild: if number(target).is_some() { 0 } else { self.mask(cats, target) },
            ..Profile::default()
        };
        for f in cats.spine(cat) {
            match number(f.arg) {
                Some(atom) => profile.args[f.side as usize].push(atom),
                None => profile.wild |= self.mask(cats, f.arg),
            }
        }
        // Substitution lets two functors share an atom on their right, and a raised word may be one of them.
        if substitution {
            profile.loose = if cats.has(cat, has::VARIABLE) { Mask::MAX } else { 0 };
            cats.walk(cat, &mut |part| {
                let shared = cats
                    .functor(part)
                    .filter(|f| f.side == Side::Right)
                    .and_then(|f| number(f.arg));
                profile.loose |= shared.map_or(0, |atom| 1 << atom);
            });
        }
        Profile { wild: profile.wild | profile.loose, ..profile }
    }

    /// For each position, `combine` of `step` over the ways from there to the end. `None` where there is none.
    pub fn ahead<T: Clone>(
        &self,
        last: T,
        step: impl Fn(&Profile, &T) -> T,
        combine: impl Fn(T, T) -> T,
    ) -> Vec<Option<T>> {
        let mut ahead = vec![None; self.length as usize + 1];
        ahead[self.length as usize] = Some(last);
        for edge in self.edges.iter().rev() {
            if let Some(way) = ahead[edge.end as usize].as_ref().map(|rest| step(edge, rest)) {
                let known = &mut ahead[edge.start as usize];
                *known = known.take().into_iter().chain([way]).reduce(&combine);
            }
        }
        ahead
    }

    /// Counts the assignments between two positions by the state that `step` leads them to, going
    /// from `from` to `to`, either way. `step` gives `None` to drop an assignment.
    pub fn sweep<S: Clone + Eq + Hash>(
        &self,
        (from, to): (u32, u32),
        first: S,
        meter: &mut Meter,
        step: impl Fn(&S, &Profile) -> Option<S>,
    ) -> Metered<Vec<Class<S>>> {
        let mut columns: Vec<FxHashMap<S, (BigUint, usize)>> =
            vec![FxHashMap::default(); self.length as usize + 1];
        let mut trails: Vec<(usize, usize)> = vec![(0, 0)];
        columns[from as usize].insert(first, (1u8.into(), 0));
        let ends = |edge: &Profile| {
            if from < to { (edge.start, edge.end) } else { (edge.end, edge.start) }
        };
        let within = |&at: &usize| {
            self.edges[at].start >= from.min(to) && self.edges[at].end <= from.max(to)
        };
        let mut order: Vec<usize> = (0..self.edges.len()).filter(within).collect();
        order.sort_by_key(|&at| ends(&self.edges[at]).0.abs_diff(from));
        for leaving in order.chunk_by(|&a, &b| ends(&self.edges[a]).0 == ends(&self.edges[b]).0) {
            let column = std::mem::take(&mut columns[ends(&self.edges[leaving[0]]).0 as usize]);
            for &at in leaving {
                meter.spend(column.len() * (8 + self.atoms.len()))?;
                for (state, (count, trail)) in &column {
                    let Some(next) = step(state, &self.edges[at]) else { continue };
                    let slot = columns[ends(&self.edges[at]).1 as usize]
                        .entry(next)
                        .or_insert_with(|| {
                            trails.push((at, *trail));
                            (BigUint::ZERO, trails.len() - 1)
                        });
                    slot.0 += count;
                }
            }
        }
        let class = |(state, (count, trail)): (S, (BigUint, usize))| {
            let steps = std::iter::successors(Some(trail), |&at| Some(trails[at].1))
                .take_while(|&at| at != 0);
            let mut example: Vec<usize> = steps.map(|at| trails[at].0).collect();
            example.sort_unstable();
            Class { state, count, example }
        };
        let mut classes: Vec<Class<S>> =
            std::mem::take(&mut columns[to as usize]).into_iter().map(class).collect();
        classes.sort_by(|a, b| a.example.cmp(&b.example));
        Ok(classes)
    }
}

/// The assignments that end in one state.
pub struct Class<S> {
    pub state: S,
    pub count: BigUint,
    /// The edges of one of them.
    pub example: Vec<usize>,
}
