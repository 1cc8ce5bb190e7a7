//! One cause, one warning: which useless entries are so only because another is.

use super::usability::{Obstacle, Roles, alike, arguments, stages};
use cgc_core::internal::category::{Cat, Categories};
use rustc_hash::FxHashMap;

/// Comparing every pair takes too long past this many; the rest count as causes.
const COMPARED: usize = 5_000;

/// What each comparison needs of a useless entry.
struct Useless {
    cat: Cat,
    obstacle: Obstacle,
    target: Cat,
    modifier: bool,
    stages: Vec<Cat>,
    arguments: Vec<Cat>,
    roles: Roles,
}

/// Whether mending `other` could help `entry`.
fn helps(cats: &Categories, applicative: bool, entry: &Useless, other: &Useless) -> bool {
    match entry.obstacle {
        Obstacle::Lacks(arg) if applicative => {
            let arg = cats.shape(arg);
            let before = cats.spine(other.cat).take_while(|f| cats.shape(f.arg) != arg).count();
            other.stages[..=before].iter().any(|&stage| alike(cats, stage, arg))
        }
        Obstacle::Lacks(atom) => other.roles.gives.contains(&atom) && !other.roles.needs(atom),
        // A modifier shares the fate of what it modifies.
        Obstacle::Unwanted(_) if other.target == entry.target => entry.modifier && !other.modifier,
        Obstacle::Unwanted(_) if applicative => other
            .arguments
            .iter()
            .any(|&arg| entry.stages.iter().any(|&stage| alike(cats, stage, arg))),
        Obstacle::Unwanted(atom) => other.roles.needs(atom) && !other.roles.gives.contains(&atom),
    }
}

/// For each entry that is useless only because another is, that other.
pub fn find(
    cats: &Categories,
    applicative: bool,
    useless: &[(Cat, Obstacle)],
) -> FxHashMap<Cat, Cat> {
    let target = |cat| cats.target(cats.shape(cat));
    let describe = |&(cat, obstacle): &(Cat, Obstacle)| Useless {
        cat,
        obstacle,
        target: target(cat),
        modifier: cats.spine(cat).any(|f| target(f.arg) == target(cat)),
        stages: stages(cats, cat).collect(),
        arguments: arguments(cats, cat),
        roles: Roles::of(cats, cat),
    };
    let all: Vec<Useless> = useless.iter().take(COMPARED).map(describe).collect();
    let helped = |other: &Useless| {
        (0..all.len()).filter(|&at| helps(cats, applicative, &all[at], other)).collect()
    };
    let dependants: Vec<Vec<usize>> = all.iter().map(helped).collect();
    // Claiming dependants twice, the second time from the last claimant back, leaves as claimants
    // just one entry from each group that rests on nothing outside itself.
    let claim = |order: Vec<usize>| {
        let mut owners = vec![None; all.len()];
        let mut claimants = Vec::new();
        for first in order {
            let mut todo = vec![first];
            if owners[first].is_none() {
                claimants.push(first);
            }
            while let Some(at) = todo.pop() {
                if owners[at].is_none() {
                    owners[at] = Some(first);
                    todo.extend(&dependants[at]);
                }
            }
        }
        (owners, claimants)
    };
    let (_, mut claimants) = claim((0..all.len()).collect());
    claimants.reverse();
    let (owners, _) = claim(claimants);
    let owned =
        all.iter().zip(owners).filter_map(|(entry, owner)| Some((entry.cat, all[owner?].cat)));
    owned.filter(|(entry, cause)| entry != cause).collect()
}
