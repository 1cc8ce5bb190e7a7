//! The direction filter: an argument needs a head of its own on the side that it looks to.
//!
//! Across a coordinator heads may be shared, so there the left arguments are checked only before
//! the first coordinator and the right arguments only after the last.

use super::atoms::{AtomSet, Slot};
use super::profile::{Profile, Profiles};
use cgc_core::internal::category::Side;

/// One atom in the words so far.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Spare {
    /// Heads that no left argument has taken.
    heads: u16,
    /// Right arguments that have no head yet.
    waiting: u16,
}

impl Spare {
    /// Of an atom that is not checked: no left argument can run out of heads.
    const UNCHECKED: Spare = Spare { heads: u16::MAX, waiting: 0 };
}

/// The most that the rest of the sentence has of one atom.
#[derive(Clone, Copy, Default)]
struct Most {
    left_arguments: u16,
    heads: u16,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Reading {
    /// By atom.
    spare: Vec<Spare>,
    /// Atoms with a left argument that found no head. A later entry may yet make them wild.
    failed: AtomSet,
    wild: AtomSet,
}

#[derive(Clone)]
struct Rest {
    /// By atom.
    most: Vec<Most>,
    mentioned: AtomSet,
    wild: AtomSet,
    coordinator: bool,
}

pub struct Direction<'a> {
    profiles: &'a Profiles,
    rests: Vec<Option<Rest>>,
}

impl<'a> Direction<'a> {
    pub fn new(profiles: &'a Profiles) -> Direction<'a> {
        let step = |edge: &Profile, rest: &Rest| {
            let mut rest = Rest {
                wild: rest.wild | edge.wild,
                coordinator: rest.coordinator || edge.coordinator,
                ..rest.clone()
            };
            for atom in &edge.args[Side::Left as usize] {
                let most = &mut rest.most[atom.index()];
                most.left_arguments = most.left_arguments.saturating_add(1);
            }
            edge.head.iter().for_each(|atom| rest.most[atom.index()].heads += 1);
            edge.args.iter().flatten().for_each(|&atom| rest.mentioned.insert(atom));
            rest
        };
        let either = |a: Rest, b: Rest| Rest {
            most: a
                .most
                .iter()
                .zip(b.most)
                .map(|(a, b)| Most {
                    left_arguments: a.left_arguments.max(b.left_arguments),
                    heads: a.heads.max(b.heads),
                })
                .collect(),
            mentioned: a.mentioned | b.mentioned,
            wild: a.wild | b.wild,
            coordinator: a.coordinator || b.coordinator,
        };
        let end = Rest {
            most: vec![Most::default(); profiles.atoms.len()],
            mentioned: AtomSet::EMPTY,
            wild: AtomSet::EMPTY,
            coordinator: false,
        };
        Direction { profiles, rests: profiles.ahead(end, step, either) }
    }

    pub fn start(&self) -> Reading {
        Reading {
            spare: vec![Spare::default(); self.profiles.atoms.len()],
            failed: AtomSet::EMPTY,
            wild: self.profiles.wild,
        }
    }

    /// At the end of the sentence, only assignments that pass are left.
    pub fn step(&self, before: &Reading, edge: &Profile) -> Option<Reading> {
        let rest = self.rests[edge.end.index()].as_ref()?;
        let Reading { mut spare, mut failed, wild } =
            Reading { wild: before.wild | edge.wild, ..before.clone() };
        for &atom in &edge.args[Side::Left as usize] {
            let heads = &mut spare[atom.index()].heads;
            if *heads == 0 {
                failed.insert(atom);
            }
            *heads = heads.saturating_sub(1);
        }
        // A head is counted for both directions, as the two are checked apart.
        if let Some(atom) = edge.head {
            let Spare { heads, waiting } = &mut spare[atom.index()];
            *heads = heads.saturating_add(1);
            *waiting = waiting.saturating_sub(1);
        }
        for atom in &edge.args[Side::Right as usize] {
            let waiting = &mut spare[atom.index()].waiting;
            *waiting = waiting.saturating_add(1);
        }
        failed = failed.without(wild);
        for (atom, spare) in Slot::below(spare.len()).zip(&mut spare) {
            if (wild | failed).contains(atom) || edge.coordinator {
                *spare = Spare::UNCHECKED;
            }
            // More heads than the rest can take make no difference, so such states become one.
            let most = rest.most[atom.index()];
            spare.heads = spare.heads.min(most.left_arguments);
            if spare.waiting > most.heads && !rest.coordinator && !rest.wild.contains(atom) {
                return None;
            }
        }
        (failed.without(rest.wild) == AtomSet::EMPTY).then_some(Reading {
            spare,
            failed,
            wild: wild & rest.mentioned,
        })
    }
}

/// In one assignment: an edge, with the side on which it finds no head for an atom.
pub fn first_fault(profiles: &Profiles, assignment: &[usize]) -> Option<(usize, Side, Slot)> {
    let wild =
        assignment.iter().fold(profiles.wild, |wild, &edge| wild | profiles.edges[edge].wild);
    [Side::Left, Side::Right].into_iter().find_map(|side| {
        let mut order = assignment.to_vec();
        if side == Side::Right {
            order.reverse();
        }
        let mut heads = vec![0; profiles.atoms.len()];
        for edge in order.into_iter().take_while(|&edge| !profiles.edges[edge].coordinator) {
            for &atom in profiles.edges[edge].args[side as usize]
                .iter()
                .filter(|&&atom| !wild.contains(atom))
            {
                heads[atom.index()] -= 1;
                if heads[atom.index()] < 0 {
                    return Some((edge, side, atom));
                }
            }
            profiles.edges[edge].head.iter().for_each(|&atom| heads[atom.index()] += 1);
        }
        None
    })
}
