//! The direction filter: an argument needs a head of its own on the side that it looks to.
//!
//! Across a coordinator heads may be shared, so there the left arguments are checked only before the
//! first coordinator and the right arguments only after the last.

use super::profile::{Mask, Profile, Profiles, holds};
use cgc_core::category::Side;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Reading {
    /// For each atom: heads that no left argument has taken, and right arguments that have no head yet.
    spare: Vec<(u16, u16)>,
    /// Atoms with a left argument that found no head. A later entry may yet make them wild.
    failed: Mask,
    wild: Mask,
}

#[derive(Clone)]
struct Rest {
    /// For each atom, the most left arguments and the most heads to come.
    most: Vec<(u16, u16)>,
    mentioned: Mask,
    wild: Mask,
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
            edge.args[Side::Left as usize]
                .iter()
                .for_each(|&atom| rest.most[atom].0 = rest.most[atom].0.saturating_add(1));
            edge.head.iter().for_each(|&atom| rest.most[atom].1 += 1);
            edge.args.iter().flatten().for_each(|atom| rest.mentioned |= 1 << atom);
            rest
        };
        let either = |a: Rest, b: Rest| Rest {
            most: a.most.iter().zip(b.most).map(|(a, b)| (a.0.max(b.0), a.1.max(b.1))).collect(),
            mentioned: a.mentioned | b.mentioned,
            wild: a.wild | b.wild,
            coordinator: a.coordinator || b.coordinator,
        };
        let end = Rest {
            most: vec![(0, 0); profiles.atoms.len()],
            mentioned: 0,
            wild: 0,
            coordinator: false,
        };
        Direction { profiles, rests: profiles.ahead(end, step, either) }
    }

    pub fn start(&self) -> Reading {
        Reading {
            spare: vec![(0, 0); self.profiles.atoms.len()],
            failed: 0,
            wild: self.profiles.wild,
        }
    }

    /// At the end of the sentence, only assignments that pass are left.
    pub fn step(&self, before: &Reading, edge: &Profile) -> Option<Reading> {
        let rest = self.rests[edge.end as usize].as_ref()?;
        let Reading { mut spare, mut failed, wild } =
            Reading { wild: before.wild | edge.wild, ..before.clone() };
        for &atom in &edge.args[Side::Left as usize] {
            failed |= Mask::from(spare[atom].0 == 0) << atom;
            spare[atom].0 = spare[atom].0.saturating_sub(1);
        }
        edge.head.iter().for_each(|&atom| {
            spare[atom] = (spare[atom].0.saturating_add(1), spare[atom].1.saturating_sub(1))
        });
        edge.args[Side::Right as usize]
            .iter()
            .for_each(|&atom| spare[atom].1 = spare[atom].1.saturating_add(1));
        failed &= !wild;
        for (atom, (heads, waiting)) in spare.iter_mut().enumerate() {
            if holds(wild | failed, atom) || edge.coordinator {
                (*heads, *waiting) = (u16::MAX, 0);
            }
            *heads = (*heads).min(rest.most[atom].0);
            if *waiting > rest.most[atom].1 && !rest.coordinator && !holds(rest.wild, atom) {
                return None;
            }
        }
        (failed & !rest.wild == 0).then_some(Reading { spare, failed, wild: wild & rest.mentioned })
    }
}

/// In one assignment: an edge, with the side on which it finds no head for an atom.
pub fn first_fault(profiles: &Profiles, assignment: &[usize]) -> Option<(usize, Side, usize)> {
    let wild =
        assignment.iter().fold(profiles.wild, |wild, &edge| wild | profiles.edges[edge].wild);
    [Side::Left, Side::Right].into_iter().find_map(|side| {
        let mut order = assignment.to_vec();
        if side == Side::Right {
            order.reverse();
        }
        let mut heads = vec![0; profiles.atoms.len()];
        for edge in order.into_iter().take_while(|&edge| !profiles.edges[edge].coordinator) {
            for &atom in
                profiles.edges[edge].args[side as usize].iter().filter(|&&atom| !holds(wild, atom))
            {
                heads[atom] -= 1;
                if heads[atom] < 0 {
                    return Some((edge, side, atom));
                }
            }
            profiles.edges[edge].head.iter().for_each(|&atom| heads[atom] += 1);
        }
        None
    })
}
