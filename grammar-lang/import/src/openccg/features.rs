//! The features that can block a parse, and their values.
//!
//! A value on one atom can only meet values of the same feature on atoms of the same name, or wherever
//! variables and ids carry it from there. If all the values that can meet have something in common, they never
//! clash, and the feature is dropped from those atoms, unless a logical form speaks of it.
//!
//! In what is left, a type becomes the set of the leaves below it: two types unify exactly if those overlap.

use super::category::{Atom, Kind, Range, Value};
use super::forms::{Form, is_index_feature};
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
    pub has_forms: bool,
}

pub struct Feature<'g> {
    pub name: &'g str,
    pub domain: usize,
    pub is_distributive: bool,
}

impl Feature<'_> {
    pub fn is_index(&self) -> bool {
        is_index_feature(self.name)
    }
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
    pub fn of(
        categories: &[&'g [Atom]],
        forms: &[(&'g [Atom], &Form)],
        distributive: &[&str],
        hierarchy: &'g Hierarchy,
    ) -> Self {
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
        let mut spoken_of = FxHashMap::default();
        for (atoms, form) in forms {
            for (site, _) in values(atoms).filter(|(_, own)| form.held().any(|held| held == *own)) {
                spoken_of.insert(sites.of(site), is_index_feature(site.1));
            }
        }
        meeting.retain(|group, ranges| {
            let domain = Domain::of(ranges, hierarchy);
            let is_needed = |&is_index: &bool| is_index || !domain.leaves.is_empty();
            domain.has_clash() || spoken_of.get(group).is_some_and(is_needed)
        });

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
        let mut features = Features {
            all: Vec::new(),
            domains,
            live: FxHashSet::default(),
            has_forms: !forms.is_empty(),
        };
        for on_atoms in live.chunk_by(|a, b| a.1 == b.1) {
            let name = on_atoms[0].1;
            features.live.extend(on_atoms.iter().map(|&(atom, _)| (atom, features.all.len())));
            let domain = ranges.range(..kin.of(name)).count();
            if is_index_feature(name) {
                features.domains[domain].make_open();
            }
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

    /// The index feature that needs no name.
    pub fn main_index(&self) -> Option<usize> {
        self.all.iter().position(Feature::is_index)
    }

    /// The first place in `atoms` that has `value`.
    pub fn place_of(&self, atoms: &[Atom], value: &Value) -> Option<(usize, usize)> {
        atoms.iter().enumerate().find_map(|(at, atom)| {
            let has_it = |&feature: &usize| {
                self.matters(&atom.name, feature)
                    && atom.features.get(self.all[feature].name) == Some(value)
            };
            Some((at, (0..self.all.len()).find(has_it)?))
        })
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

    /// Makes it that of an index, which is never settled.
    fn make_open(&mut self) {
        self.leaves = vec![(Kind::Plain, "one index"), (Kind::Plain, "another index")];
        self.sets.values_mut().for_each(|set| *set = vec![0, 1]);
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
