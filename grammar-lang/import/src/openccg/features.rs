//! The features that can block a parse, and their values.
//!
//! A value on one atom can only meet values of the same feature on atoms of the same name, or wherever
//! variables and ids carry it from there. If all the values that can meet have something in common, they never
//! clash, and the feature is dropped from those atoms. Most indices go that way.
//!
//! In what is left, a type becomes the set of the leaves below it: two types unify exactly if those overlap.

use super::category::{Atom, Kind, Range, Value};
use super::hierarchy::{Hierarchy, TOP};
use super::sharing::Groups;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// Places in a domain's list of leaves, in order.
pub type Set = Vec<usize>;

pub struct Features<'g> {
    pub all: Vec<Feature<'g>>,
    pub domains: Vec<Domain<'g>>,
    /// The atoms on which each feature matters.
    live: FxHashSet<(&'g str, usize)>,
}

pub struct Feature<'g> {
    pub name: &'g str,
    pub domain: usize,
    pub is_distributive: bool,
}

/// The values of a feature, and of any other that shares a variable with it.
pub struct Domain<'g> {
    pub leaves: Vec<Leaf<'g>>,
    pub sets: BTreeMap<&'g Range, Set>,
}

pub type Leaf<'g> = (Kind, &'g str);

/// A feature on the atoms of one name.
type Site<'g> = (&'g str, &'g str);

impl<'g> Features<'g> {
    /// `categories` are [settled](super::sharing::settled).
    pub fn of(categories: &[&'g [Atom]], distributive: &[&str], hierarchy: &'g Hierarchy) -> Self {
        let stated = || categories.iter().flat_map(|atoms| values(atoms));
        let names: BTreeSet<&str> = stated().map(|((_, feature), _)| feature).collect();
        let atoms: BTreeSet<&str> =
            categories.iter().copied().flatten().map(|atom| atom.name.as_str()).collect();
        let mut sites = connected_sites(categories, &names);
        for &feature in names.iter().filter(|name| distributive.contains(name)) {
            for (a, b) in atoms.iter().zip(atoms.iter().skip(1)) {
                sites.join((a, feature), (b, feature));
            }
        }
        let mut meeting = FxHashMap::<usize, BTreeSet<&Range>>::default();
        for (site, value) in stated() {
            meeting.entry(sites.of(site)).or_default().insert(&value.range);
        }
        meeting.retain(|_, ranges| Domain::of(ranges, hierarchy).has_clash());

        // Features that meet need the same list of values.
        let mut kin = Groups::new();
        let mut first_features = FxHashMap::default();
        let mut live = Vec::new();
        for site in names.iter().flat_map(|&feature| atoms.iter().map(move |&atom| (atom, feature)))
        {
            let group = sites.of(site);
            if meeting.contains_key(&group) {
                kin.join(site.1, *first_features.entry(group).or_insert(site.1));
                live.push(site);
            }
        }
        let mut ranges = BTreeMap::<usize, BTreeSet<&Range>>::new();
        for (group, feature) in first_features {
            ranges.entry(kin.of(feature)).or_default().extend(&meeting[&group]);
        }
        let domains = ranges.values().map(|ranges| Domain::of(ranges, hierarchy)).collect();
        let mut features = Features { all: Vec::new(), domains, live: FxHashSet::default() };
        for on_atoms in live.chunk_by(|a, b| a.1 == b.1) {
            let name = on_atoms[0].1;
            features.live.extend(on_atoms.iter().map(|&(atom, _)| (atom, features.all.len())));
            let domain = ranges.range(..kin.of(name)).count();
            features.all.push(Feature {
                name,
                domain,
                is_distributive: distributive.contains(&name),
            });
        }
        features
    }

    pub fn matters(&self, atom: &str, feature: usize) -> bool {
        self.live.contains(&(atom, feature))
    }

    pub fn domain(&self, feature: usize) -> &Domain<'g> {
        &self.domains[self.all[feature].domain]
    }
}

impl<'g> Domain<'g> {
    fn of(ranges: &BTreeSet<&'g Range>, hierarchy: &'g Hierarchy) -> Domain<'g> {
        let below = |range: &'g Range| {
            let kind = range.kind.unwrap_or(Kind::Plain);
            hierarchy.leaves(&range.sort).into_iter().map(move |leaf| (kind, leaf))
        };
        let sorted = ranges.iter().copied().filter(|range| range.sort != TOP);
        let mut leaves: BTreeSet<Leaf> = sorted.flat_map(below).collect();
        // A variable for any formula needs some value to stand for.
        for kind in ranges.iter().filter_map(|range| range.kind) {
            if leaves.iter().all(|leaf| leaf.0 != kind) {
                leaves.insert((kind, "other"));
            }
        }
        let leaves: Vec<Leaf> = leaves.into_iter().collect();
        let set = |range: &'g Range| match range.sort.as_str() {
            TOP => (0..leaves.len())
                .filter(|&at| range.kind.is_none_or(|kind| kind == leaves[at].0))
                .collect(),
            _ => {
                let places = below(range).filter_map(|leaf| leaves.binary_search(&leaf).ok());
                places.collect::<BTreeSet<_>>().into_iter().collect()
            }
        };
        let sets = ranges.iter().map(|&range| (range, set(range))).collect();
        Domain { leaves, sets }
    }

    fn has_clash(&self) -> bool {
        let in_all = |leaf: usize| self.sets.values().all(|set| set.binary_search(&leaf).is_ok());
        !self.leaves.is_empty() && !(0..self.leaves.len()).any(in_all)
    }

    pub fn everything(&self) -> Set {
        (0..self.leaves.len()).collect()
    }

    pub fn is_everything(&self, set: &Set) -> bool {
        set.len() == self.leaves.len()
    }
}

fn values(atoms: &[Atom]) -> impl Iterator<Item = (Site<'_>, &Value)> {
    atoms.iter().flat_map(|atom| {
        atom.features.iter().map(|(feature, value)| ((atom.name.as_str(), feature.as_str()), value))
    })
}

/// The sites between which a variable or an id carries values.
fn connected_sites<'g>(
    categories: &[&'g [Atom]],
    features: &BTreeSet<&'g str>,
) -> Groups<Site<'g>> {
    let mut sites = Groups::new();
    let mut with_one_id = BTreeSet::new();
    for atoms in categories {
        let mut variables = FxHashMap::default();
        let mut ids = FxHashMap::default();
        for (site, value) in values(atoms) {
            sites.join(site, *variables.entry(value).or_insert(site));
        }
        for (id, name) in atoms.iter().filter_map(|atom| Some((atom.id?, atom.name.as_str()))) {
            with_one_id.insert((name, *ids.entry(id).or_insert(name)));
        }
    }
    for (a, b) in with_one_id {
        for feature in features.iter() {
            sites.join((a, feature), (b, feature));
        }
    }
    sites
}
