//! The registers of Cremers and Hijzelendoorn, and their Coordinative Count Invariant.
//!
//! A register depends on how heads and arguments are matched, and fixing one matching loses good
//! sentences. All matchings differ only in how many inward arguments they saturate, so a side keeps
//! the range of that number, and two sides pass if some pair of choices does.

use super::atoms::{AtomSet, Slot};
use super::profile::{Class, Profile, Profiles};
use crate::budget::{Meter, Metered};
use crate::span::Position;
use cgc_core::internal::category::Side;
use num_bigint::BigUint;
use std::collections::BTreeSet;

/// One atom on one side of a coordinator. Outward arguments look away from the coordinator.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tally {
    /// Heads that outward arguments leave over.
    spare: i16,
    outward: i16,
    inward: i16,
    /// Inward arguments that no matching can saturate.
    stranded: i16,
    /// An outward argument found no head.
    failed: bool,
    wild: bool,
}

/// An atom, with its tallies on the left and on the right.
type AtomTallies = (Slot, [Tally; 2]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    pub sathead: i32,
    pub satarg: i32,
    pub freehead: i32,
    pub freearg: i32,
}

/// An inequality of the invariant. The side is the one that has something over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inequality {
    /// λ ≤ satarg on the right, or ρ ≤ satarg on the left.
    Heads(Side),
    /// −ρ ≤ sathead on the right, or −λ ≤ sathead on the left.
    Arguments(Side),
}

impl Tally {
    fn most_saturated(self) -> i32 {
        (self.inward - self.stranded).min(self.spare).max(0).into()
    }

    fn register(self, satarg: i32) -> Register {
        let freehead = i32::from(self.spare) - satarg;
        let freearg = i32::from(self.inward) - satarg;
        Register { sathead: self.outward.into(), satarg, freehead, freearg }
    }
}

fn broken(left: Register, right: Register) -> Option<Inequality> {
    let lambda = left.freehead - right.freearg;
    let rho = right.freehead - left.freearg;
    [
        (lambda <= right.satarg, Inequality::Heads(Side::Left)),
        (rho <= left.satarg, Inequality::Heads(Side::Right)),
        (-lambda <= left.sathead, Inequality::Arguments(Side::Right)),
        (-rho <= right.sathead, Inequality::Arguments(Side::Left)),
    ]
    .into_iter()
    .find_map(|(holds, inequality)| (!holds).then_some(inequality))
}

/// A pair of registers that meets the invariant, or else the fullest pair and what it breaks.
pub fn compare(left: Tally, right: Tally) -> ([Register; 2], Option<Inequality>) {
    let choices =
        |side: Tally| (0..=side.most_saturated()).rev().map(move |satarg| side.register(satarg));
    let mut pairs = choices(left).flat_map(|a| choices(right).map(move |b| [a, b]));
    let fullest = [left, right].map(|side| side.register(side.most_saturated()));
    pairs
        .find(|&[a, b]| broken(a, b).is_none())
        .map_or((fullest, broken(fullest[0], fullest[1])), |pair| (pair, None))
}

impl Tally {
    /// This tally of `atom` after one more word, nearer to the coordinator.
    fn after(mut self, atom: Slot, edge: &Profile, outward: Side) -> Tally {
        let count =
            |side: Side| edge.args[side as usize].iter().filter(|&&arg| arg == atom).count() as i16;
        let out = count(outward);
        let head = i16::from(edge.head == Some(atom));
        let inward = count(outward.opposite());
        let wild = self.wild || edge.wild.contains(atom);
        if wild || self.failed || self.spare < out {
            return Tally { wild, failed: !wild, ..Tally::default() };
        }
        self.spare += head - out;
        self.outward += out;
        self.inward = self.inward.saturating_add(inward);
        self.stranded = (self.stranded - head).max(0).saturating_add(inward);
        self
    }
}

fn tallied(tallies: &[Tally], edge: &Profile, outward: Side) -> Vec<Tally> {
    Slot::below(tallies.len())
        .zip(tallies)
        .map(|(atom, tally)| tally.after(atom, edge, outward))
        .collect()
}

/// Whether two sides pass the direction filter for one atom and, unless it is `exempt`, the
/// invariant.
fn passes(left: Tally, right: Tally, exempt: bool) -> bool {
    left.wild
        || right.wild
        || (!left.failed && !right.failed && (exempt || compare(left, right).1.is_none()))
}

fn blank(profiles: &Profiles) -> Vec<Tally> {
    Slot::below(profiles.atoms.len())
        .map(|atom| Tally { wild: profiles.wild.contains(atom), ..Tally::default() })
        .collect()
}

fn goal_atoms(profiles: &Profiles) -> AtomSet {
    profiles.goals.iter().filter_map(|goal| goal.head).collect()
}

/// For an assignment with one coordinator: its edge, and the tallies of each atom that the
/// invariant speaks of.
pub fn tallies_of(profiles: &Profiles, assignment: &[usize]) -> Option<(usize, Vec<AtomTallies>)> {
    let [left, right] =
        assignment.split(|&edge| profiles.edges[edge].coordinator).collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let step = |side| {
        move |tallies: Vec<Tally>, &edge: &usize| tallied(&tallies, &profiles.edges[edge], side)
    };
    let sides = [
        left.iter().fold(blank(profiles), step(Side::Left)),
        right.iter().rev().fold(blank(profiles), step(Side::Right)),
    ];
    let each = Slot::below(profiles.atoms.len())
        .map(|atom| (atom, [sides[0][atom.index()], sides[1][atom.index()]]));
    let counted = |(atom, pair): &AtomTallies| {
        !goal_atoms(profiles).contains(*atom) && !pair.iter().any(|t| t.wild || t.failed)
    };
    Some((
        assignment[left.len()],
        each.filter(counted).filter(|(_, pair)| *pair != [Tally::default(); 2]).collect(),
    ))
}

/// The words on one side of a coordinator, from the edge of the sentence inwards.
struct Flank<'a> {
    outward: Side,
    /// From the edge of the sentence to the coordinator.
    span: (Position, Position),
    /// Each word, with the position on its outer side and on its inner side.
    words: Vec<(&'a Profile, Position, Position)>,
}

impl<'a> Flank<'a> {
    fn new(profiles: &'a Profiles, coordinator: &Profile, outward: Side) -> Flank<'a> {
        let left = outward == Side::Left;
        let span = if left {
            (Position::START, coordinator.start)
        } else {
            (profiles.end, coordinator.end)
        };
        let inside = |edge: &&Profile| {
            !edge.coordinator && if left { edge.end <= span.1 } else { edge.start >= span.1 }
        };
        let ends = |edge: &'a Profile| match left {
            true => (edge, edge.start, edge.end),
            false => (edge, edge.end, edge.start),
        };
        let mut words: Vec<_> = profiles.edges.iter().filter(inside).map(ends).collect();
        words.sort_by_key(|&(_, from, _)| from.0.abs_diff(span.0.0));
        Flank { outward, span, words }
    }

    /// By position, the tallies that one atom can have there.
    fn reachable(
        &self,
        profiles: &Profiles,
        atom: Slot,
        meter: &mut Meter,
    ) -> Metered<Vec<BTreeSet<Tally>>> {
        let mut sets = vec![BTreeSet::new(); profiles.end.index() + 1];
        sets[self.span.0.index()]
            .insert(Tally { wild: profiles.wild.contains(atom), ..Tally::default() });
        for &(edge, from, to) in &self.words {
            meter.spend(8 * sets[from.index()].len())?;
            let next: Vec<Tally> = sets[from.index()]
                .iter()
                .map(|tally| tally.after(atom, edge, self.outward))
                .collect();
            sets[to.index()].extend(next);
        }
        Ok(sets)
    }

    /// Keeps the tallies from which one of those at the coordinator can be reached.
    fn narrow(&self, atom: Slot, sets: &mut [BTreeSet<Tally>]) {
        for leaving in self.words.chunk_by(|a, b| a.1 == b.1).rev() {
            let mut set = std::mem::take(&mut sets[leaving[0].1.index()]);
            set.retain(|tally| {
                leaving.iter().any(|&(edge, _, to)| {
                    sets[to.index()].contains(&tally.after(atom, edge, self.outward))
                })
            });
            sets[leaving[0].1.index()] = set;
        }
    }
}

/// How many assignments have one coordinator, pass the direction filter and meet the invariant.
pub fn conjoinable(profiles: &Profiles, meter: &mut Meter) -> Metered<BigUint> {
    let mut total = BigUint::ZERO;
    let exempt = goal_atoms(profiles);
    for word in profiles.edges.iter().filter(|edge| edge.coordinator) {
        let flanks = [Side::Left, Side::Right].map(|outward| Flank::new(profiles, word, outward));
        // Atom by atom the tallies are few. Dropping those that cannot pass keeps their
        // combinations few too.
        let mut viable = Vec::new();
        for atom in Slot::below(profiles.atoms.len()) {
            let mut sets = [
                flanks[0].reachable(profiles, atom, meter)?,
                flanks[1].reachable(profiles, atom, meter)?,
            ];
            let [left, right] = [0, 1].map(|side| sets[side][flanks[side].span.1.index()].clone());
            meter.spend(4 * left.len() * right.len())?;
            sets[0][word.start.index()]
                .retain(|&a| right.iter().any(|&b| passes(a, b, exempt.contains(atom))));
            sets[1][word.end.index()]
                .retain(|&b| left.iter().any(|&a| passes(a, b, exempt.contains(atom))));
            flanks.iter().zip(&mut sets).for_each(|(flank, sets)| flank.narrow(atom, sets));
            viable.push(sets);
        }
        let mut classes = |Flank { outward, span, .. }: &Flank| {
            let mut classes = profiles.sweep(*span, blank(profiles), meter, |tallies, edge| {
                let next = tallied(tallies, edge, *outward);
                let at = if *outward == Side::Left { edge.end } else { edge.start };
                let hopeful = next
                    .iter()
                    .zip(&viable)
                    .all(|(tally, sets)| sets[*outward as usize][at.index()].contains(tally));
                (!edge.coordinator && hopeful).then_some(next)
            })?;
            classes.sort_by(|a, b| a.state.cmp(&b.state));
            Ok(classes)
        };
        let left = classes(&flanks[0])?;
        let right = classes(&flanks[1])?;
        total += pairs(&left, &right, Slot(0), exempt, meter)?;
    }
    Ok(total)
}

type Classes = [Class<Vec<Tally>>];

/// The pairs that pass for every atom. Within each list, the tallies before `atom` are the same.
fn pairs(
    left: &Classes,
    right: &Classes,
    atom: Slot,
    exempt: AtomSet,
    meter: &mut Meter,
) -> Metered<BigUint> {
    meter.spend(left.len() + right.len())?;
    if left.first().is_none_or(|class| atom.index() == class.state.len()) {
        let sum = |classes: &Classes| classes.iter().map(|class| &class.count).sum::<BigUint>();
        return Ok(sum(left) * sum(right));
    }
    let same = |a: &Class<Vec<Tally>>, b: &Class<Vec<Tally>>| {
        a.state[atom.index()] == b.state[atom.index()]
    };
    let mut total = BigUint::ZERO;
    let groups = right.chunk_by(same).collect::<Vec<_>>();
    for lefts in left.chunk_by(same) {
        meter.spend(groups.len())?;
        for rights in groups.iter().filter(|rights| {
            passes(
                lefts[0].state[atom.index()],
                rights[0].state[atom.index()],
                exempt.contains(atom),
            )
        }) {
            total += pairs(lefts, rights, Slot(atom.0 + 1), exempt, meter)?;
        }
    }
    Ok(total)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::search;

    /// The inequality that the `np`s of an unambiguous sentence break.
    fn broken_in(sentence: &str) -> Option<Inequality> {
        let search = search(sentence);
        let profiles = Profiles::new(&search.grammar, &search.lattice, &search.goals).unwrap();
        let (_, tallies) = tallies_of(&profiles, &Vec::from_iter(0..profiles.edges.len())).unwrap();
        let [(Slot(1), [left, right])] = tallies[..] else { panic!("only np is counted") };
        compare(left, right).1
    }

    #[test]
    fn a_spare_head_needs_a_counterpart_across_the_coordinator() {
        assert_eq!(broken_in(r"np & np s\np"), None);
        assert_eq!(broken_in(r"np np & np s\np"), Some(Inequality::Heads(Side::Left)));
    }
}
