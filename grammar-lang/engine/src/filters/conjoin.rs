//! The registers of Cremers and Hijzelendoorn, and their Coordinative Count Invariant.
//!
//! A register depends on how heads and arguments are matched, and fixing one matching loses good
//! sentences. All matchings differ only in how many inward arguments they saturate, so a side keeps
//! the range of that number, and two sides pass if some pair of choices does.

use super::profile::{Class, Mask, Profile, Profiles, holds};
use crate::budget::{Meter, Metered};
use cgc_core::category::Side;
use num_bigint::BigUint;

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
type AtomTallies = (usize, [Tally; 2]);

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
        let (freehead, freearg) = (i32::from(self.spare) - satarg, i32::from(self.inward) - satarg);
        Register { sathead: self.outward.into(), satarg, freehead, freearg }
    }
}

fn broken(left: Register, right: Register) -> Option<Inequality> {
    let (lambda, rho) = (left.freehead - right.freearg, right.freehead - left.freearg);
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
    let choices = |side: Tally| (0..=side.most_saturated()).rev().map(move |satarg| side.register(satarg));
    let mut pairs = choices(left).flat_map(|a| choices(right).map(move |b| [a, b]));
    let fullest = [left, right].map(|side| side.register(side.most_saturated()));
    pairs.find(|&[a, b]| broken(a, b).is_none()).map_or((fullest, broken(fullest[0], fullest[1])), |pair| (pair, None))
}

fn tallied(tallies: &[Tally], edge: &Profile, outward: Side) -> Vec<Tally> {
    let mut tallies = tallies.to_vec();
    for &atom in &edge.args[outward as usize] {
        let tally = &mut tallies[atom];
        tally.failed |= tally.spare == 0;
        (tally.spare, tally.outward) = (tally.spare - 1, tally.outward.saturating_add(1));
    }
    for tally in edge.head.map(|atom| &mut tallies[atom]).into_iter() {
        (tally.spare, tally.stranded) = (tally.spare + 1, (tally.stranded - 1).max(0));
    }
    for &atom in &edge.args[outward.opposite() as usize] {
        let tally = &mut tallies[atom];
        (tally.inward, tally.stranded) = (tally.inward.saturating_add(1), tally.stranded.saturating_add(1));
    }
    for (atom, tally) in tallies.iter_mut().enumerate() {
        let wild = tally.wild || holds(edge.wild, atom);
        if wild || tally.failed {
            *tally = Tally { wild, failed: !wild, ..Tally::default() };
        }
    }
    tallies
}

fn blank(profiles: &Profiles) -> Vec<Tally> {
    (0..profiles.atoms.len()).map(|atom| Tally { wild: holds(profiles.wild, atom), ..Tally::default() }).collect()
}

fn goal_atoms(profiles: &Profiles) -> Mask {
    profiles.goals.iter().filter_map(|goal| goal.head).fold(0, |mask, atom| mask | 1 << atom)
}

/// For an assignment with one coordinator: its edge, and the tallies of each atom that the invariant speaks of.
pub fn tallies_of(profiles: &Profiles, assignment: &[usize]) -> Option<(usize, Vec<AtomTallies>)> {
    let [left, right] = assignment.split(|&edge| profiles.edges[edge].coordinator).collect::<Vec<_>>()[..] else {
        return None;
    };
    let step = |side| move |tallies: Vec<Tally>, &edge: &usize| tallied(&tallies, &profiles.edges[edge], side);
    let sides = [
        left.iter().fold(blank(profiles), step(Side::Left)),
        right.iter().rev().fold(blank(profiles), step(Side::Right)),
    ];
    let each = (0..profiles.atoms.len()).map(|atom| (atom, [sides[0][atom], sides[1][atom]]));
    let counted =
        |(atom, pair): &AtomTallies| !holds(goal_atoms(profiles), *atom) && !pair.iter().any(|t| t.wild || t.failed);
    Some((assignment[left.len()], each.filter(counted).filter(|(_, pair)| *pair != [Tally::default(); 2]).collect()))
}

/// How many directional assignments have one coordinator and break the invariant.
pub fn unconjoinable(profiles: &Profiles, meter: &mut Meter) -> Metered<BigUint> {
    let rescued = profiles.edges.iter().fold(0, |wild, edge| wild | edge.wild);
    let mut total = BigUint::ZERO;
    for word in profiles.edges.iter().filter(|edge| edge.coordinator) {
        let mut side = |span, outward| {
            let mut classes = profiles.sweep(span, blank(profiles), meter, |tallies, edge| {
                let next = tallied(tallies, edge, outward);
                let hopeless = next.iter().enumerate().any(|(atom, tally)| tally.failed && !holds(rescued, atom));
                (!edge.coordinator && !hopeless).then_some(next)
            })?;
            classes.sort_by(|a, b| a.state.cmp(&b.state));
            Ok(classes)
        };
        let (left, right) = (side((0, word.start), Side::Left)?, side((profiles.length, word.end), Side::Right)?);
        total += pairs(&left, &right, 0, Mask::MAX, meter)? - pairs(&left, &right, 0, goal_atoms(profiles), meter)?;
    }
    Ok(total)
}

/// The directional pairs that meet the invariant for all atoms but `exempt`. Both lists agree before `atom`.
fn pairs(
    left: &[Class<Vec<Tally>>],
    right: &[Class<Vec<Tally>>],
    atom: usize,
    exempt: Mask,
    meter: &mut Meter,
) -> Metered<BigUint> {
    meter.spend(left.len() + right.len())?;
    let clean = |classes: &[Class<Vec<Tally>>]| {
        classes.iter().all(|class| class.state[atom..].iter().all(|tally| !tally.failed))
    };
    if left.first().is_none_or(|class| atom == class.state.len())
        || (exempt == Mask::MAX && clean(left) && clean(right))
    {
        let sum = |classes: &[Class<Vec<Tally>>]| classes.iter().map(|class| &class.count).sum::<BigUint>();
        return Ok(sum(left) * sum(right));
    }
    let mut total = BigUint::ZERO;
    let same = |a: &Class<Vec<Tally>>, b: &Class<Vec<Tally>>| a.state[atom] == b.state[atom];
    for (lefts, rights) in left.chunk_by(same).flat_map(|lefts| right.chunk_by(same).map(move |rights| (lefts, rights)))
    {
        let (a, b) = (lefts[0].state[atom], rights[0].state[atom]);
        meter.spend(rights.len())?;
        if a.wild || b.wild || (!a.failed && !b.failed && (holds(exempt, atom) || compare(a, b).1.is_none())) {
            total += pairs(lefts, rights, atom + 1, exempt, meter)?;
        }
    }
    Ok(total)
}
