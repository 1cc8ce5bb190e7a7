//! What the filters need to know about each entry of a sentence, and the sweep that they all share.

use super::atoms::{AtomSet, Slot};
use crate::budget::{Meter, Metered, Stop};
use crate::calculus::{OwnRules, traits};
use crate::lattice::Lattice;
use crate::span::Position;
use crate::table::{Link, Table, ids};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Atom, Cat, Categories, Mode, Side, has};
use cgc_core::internal::counts::Counts;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::hash::Hash;

ids! { struct TrailId; }

/// An entry, in the sentence's own numbering of atoms.
#[derive(Clone, Default)]
pub struct Profile {
    pub start: Position,
    pub end: Position,
    pub counts: Vec<i32>,
    pub coordinator: bool,
    /// Nothing can be said about the counts of an assignment with this entry.
    pub uncountable: bool,
    /// The atoms whose counts a rule may alter.
    pub loose: AtomSet,
    pub head: Option<Slot>,
    /// The atomic arguments on each side.
    pub args: [Vec<Slot>; 2],
    /// The atoms that may meet in other ways than as a head and an atomic argument on its side.
    pub wild: AtomSet,
}

pub struct Profiles {
    pub atoms: Vec<Atom>,
    pub edges: Vec<Profile>,
    pub goals: Vec<Profile>,
    /// What the goals and the rules make loose and wild in every assignment.
    pub loose: AtomSet,
    pub wild: AtomSet,
    pub end: Position,
}

impl Profiles {
    pub fn new(grammar: &Grammar, lattice: &Lattice, goals: &[Cat]) -> Metered<Profiles> {
        let rules = traits(grammar.calculus()).rules;
        let cats = &grammar.cats;
        let settings = &grammar.settings;
        let mut atoms = Vec::new();
        for cat in lattice.edges.iter().map(|edge| edge.entry.cat).chain(goals.iter().copied()) {
            cats.walk(cat, &mut |part| atoms.extend(cats.as_atom(part)));
        }
        atoms.sort_unstable();
        atoms.dedup();
        if atoms.len() > AtomSet::CAPACITY {
            return Err(Stop::Size);
        }
        let mut profiles = Profiles {
            atoms,
            edges: vec![],
            goals: vec![],
            loose: AtomSet::EMPTY,
            wild: AtomSet::EMPTY,
            end: lattice.end(),
        };
        let substitution = rules == OwnRules::Ccg && settings.ccg.substitution;
        for edge in &lattice.edges {
            let mut profile = profiles.profile(cats, edge.entry.cat, substitution);
            // An extraposed modifier comes after its head has been used up.
            if let Some(head) =
                profile.head.filter(|head| profile.args[Side::Left as usize] == [*head])
                && rules == OwnRules::Axiomatic
                && settings
                    .axiomatic
                    .extrapose
                    .iter()
                    .any(|&(modified, _)| modified == profiles.atoms[head.index()])
            {
                profile.wild.insert(head);
            }
            profiles.edges.push(Profile {
                start: edge.span().start,
                end: edge.span().end,
                ..profile
            });
        }
        for &goal in goals {
            profiles.goals.push(profiles.profile(cats, goal, false));
            profiles.wild |= if cats.as_atom(goal).is_some() {
                AtomSet::EMPTY
            } else {
                profiles.mask(cats, goal)
            };
            profiles.loose |= AtomSet::all_if(cats.has(goal, has::VARIABLE));
        }
        if rules == OwnRules::Ccg {
            for change in &settings.ccg.changes {
                let counts = Counts::of(cats, change.functor);
                profiles.loose |= profiles.of_atoms(counts.atoms.iter().map(|&(atom, _)| atom));
                profiles.loose |= AtomSet::all_if(!counts.variables.is_empty());
                profiles.loose |= profiles.profile(cats, change.functor, substitution).loose;
                profiles.wild |= profiles.mask(cats, change.functor);
            }
            profiles.loose |= profiles.of_atoms(settings.ccg.absorbed.iter().copied());
            profiles.loose |= AtomSet::all_if(settings.ccg.modal.shares_arguments());
            for raise in &settings.ccg.modal.raisings {
                // A functor can compose with a raised category before the word that gives its
                // target has come.
                profiles.wild |= profiles.mask(cats, cats.target(raise.to));
                // A functor that has been raised takes no argument itself.
                if cats.as_atom(raise.of).is_none() {
                    profiles.wild |= profiles.mask(cats, raise.of);
                }
            }
        }
        if rules == OwnRules::Axiomatic {
            profiles.wild |= profiles.of_atoms(settings.axiomatic.topicalise.iter().copied());
        }
        if rules == OwnRules::Structural {
            let mut all =
                lattice.edges.iter().map(|edge| edge.entry.cat).chain(goals.iter().copied());
            profiles.wild |=
                AtomSet::all_if(all.any(|cat| settings.structure.may_reorder(cats, cat)));
        }
        profiles.wild |= profiles.loose;
        Ok(profiles)
    }

    fn slot(&self, atom: Atom) -> Option<Slot> {
        self.atoms.binary_search(&atom).ok().map(Slot::new)
    }

    fn of_atoms(&self, atoms: impl IntoIterator<Item = Atom>) -> AtomSet {
        atoms.into_iter().filter_map(|atom| self.slot(atom)).collect()
    }

    /// The atoms that `cat` holds, or with a variable may come to hold.
    fn mask(&self, cats: &Categories, cat: Cat) -> AtomSet {
        let mut mask = AtomSet::all_if(cats.has(cat, has::VARIABLE));
        cats.walk(cat, &mut |part| mask |= self.of_atoms(cats.as_atom(part)));
        mask
    }

    fn profile(&self, cats: &Categories, cat: Cat, substitution: bool) -> Profile {
        let counts = Counts::of(cats, cat);
        let target = cats.target(cat);
        let number = |cat| cats.as_atom(cat).and_then(|atom| self.slot(atom));
        let mut profile = Profile {
            counts: self.atoms.iter().map(|&atom| counts.get(atom)).collect(),
            coordinator: cats.is_coordinator(cat),
            uncountable: cats.is_coordinator(cat) || !counts.variables.is_empty(),
            head: number(target),
            wild: if number(target).is_some() { AtomSet::EMPTY } else { self.mask(cats, target) },
            ..Profile::default()
        };
        for f in cats.spine(cat) {
            match number(f.arg).filter(|_| !f.mode.is(Mode::UNDIRECTED)) {
                Some(atom) => profile.args[f.side as usize].push(atom),
                None => profile.wild |= self.mask(cats, f.arg),
            }
        }
        // Substitution lets two functors share an atom on their right, and a raised word may be one
        // of them.
        if substitution {
            profile.loose = AtomSet::all_if(cats.has(cat, has::VARIABLE));
            cats.walk(cat, &mut |part| {
                let shared = cats
                    .functor(part)
                    .filter(|f| f.side == Side::Right)
                    .and_then(|f| number(f.arg));
                profile.loose |= AtomSet::from_iter(shared);
            });
        }
        Profile { wild: profile.wild | profile.loose, ..profile }
    }

    /// For each position, `combine` of `step` over the ways from there to the end. `None` where
    /// there is none.
    pub fn ahead<T: Clone>(
        &self,
        last: T,
        step: impl Fn(&Profile, &T) -> T,
        combine: impl Fn(T, T) -> T,
    ) -> Vec<Option<T>> {
        let mut ahead = vec![None; self.end.index() + 1];
        ahead[self.end.index()] = Some(last);
        for edge in self.edges.iter().rev() {
            if let Some(way) = ahead[edge.end.index()].as_ref().map(|rest| step(edge, rest)) {
                let known = &mut ahead[edge.start.index()];
                *known = known.take().into_iter().chain([way]).reduce(&combine);
            }
        }
        ahead
    }

    /// Counts the assignments between two positions by the state that `step` leads them to, going
    /// from `from` to `to`, either way. `step` gives `None` to drop an assignment.
    pub fn sweep<S: Clone + Eq + Hash>(
        &self,
        (from, to): (Position, Position),
        first: S,
        meter: &mut Meter,
        step: impl Fn(&S, &Profile) -> Option<S>,
    ) -> Metered<Vec<Class<S>>> {
        let mut columns: Vec<FxHashMap<S, (BigUint, Link<TrailId>)>> =
            vec![FxHashMap::default(); self.end.index() + 1];
        // Each state remembers the first way that reached it: its last edge, and the way before
        // that.
        let mut trails: Table<TrailId, (usize, Link<TrailId>)> = Table::default();
        columns[from.index()].insert(first, (1u8.into(), Link::NONE));
        let ends = |edge: &Profile| {
            if from < to { (edge.start, edge.end) } else { (edge.end, edge.start) }
        };
        let within = |&at: &usize| {
            self.edges[at].start >= from.min(to) && self.edges[at].end <= from.max(to)
        };
        let mut order: Vec<usize> = (0..self.edges.len()).filter(within).collect();
        order.sort_by_key(|&at| ends(&self.edges[at]).0.0.abs_diff(from.0));
        for leaving in order.chunk_by(|&a, &b| ends(&self.edges[a]).0 == ends(&self.edges[b]).0) {
            let column = std::mem::take(&mut columns[ends(&self.edges[leaving[0]]).0.index()]);
            for &at in leaving {
                meter.spend(column.len() * (8 + self.atoms.len()))?;
                for (state, (count, trail)) in &column {
                    let Some(next) = step(state, &self.edges[at]) else { continue };
                    let slot = columns[ends(&self.edges[at]).1.index()]
                        .entry(next)
                        .or_insert_with(|| (BigUint::ZERO, Link::to(trails.push((at, *trail)))));
                    slot.0 += count;
                }
            }
        }
        let class = |(state, (count, trail)): (S, (BigUint, Link<TrailId>))| {
            let steps = std::iter::successors(trails.follow(trail), |(_, (_, before))| {
                trails.follow(*before)
            });
            let mut example: Vec<usize> = steps.map(|(_, (edge, _))| *edge).collect();
            example.sort_unstable();
            Class { state, count, example }
        };
        let mut classes: Vec<Class<S>> =
            std::mem::take(&mut columns[to.index()]).into_iter().map(class).collect();
        // A map has no order, and users see the first example.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::search;

    #[test]
    fn an_entry_has_a_head_atomic_arguments_and_wild_atoms() {
        let search = search(r"s\np/(n/n)");
        let profiles = Profiles::new(&search.grammar, &search.lattice, &search.goals).unwrap();
        let entry = &profiles.edges[0];
        assert_eq!(entry.counts, [1, -1, 0]);
        assert_eq!((entry.head, &entry.args), (Some(Slot(0)), &[vec![Slot(1)], vec![]]));
        assert_eq!(entry.wild, AtomSet::from_iter([Slot(2)]));
    }

    #[test]
    fn a_sweep_counts_assignments_by_their_state() {
        let mut search = search("np|n np|n np|n");
        let profiles = Profiles::new(&search.grammar, &search.lattice, &search.goals).unwrap();
        let nouns =
            |so_far: &i32, edge: &Profile| Some(so_far + edge.counts[2]).filter(|&nouns| nouns < 3);
        let classes =
            profiles.sweep((Position::START, profiles.end), 0, &mut search.meter, nouns).unwrap();
        let mut counts: Vec<_> =
            classes.iter().map(|class| (class.state, class.count.clone())).collect();
        counts.sort();
        assert_eq!(counts, [(0, 1u8.into()), (1, 3u8.into()), (2, 3u8.into())]);
        assert_eq!(classes[0].example, [0, 2, 4]);
    }
}
