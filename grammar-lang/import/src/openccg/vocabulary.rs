//! The names of the atoms, features, values and sets, and the statements that declare them.

use super::category::Atom;
use super::features::{Features, Set};
use super::hierarchy::TOP;
use super::naming::Namer;
use crate::output::Output;
use cgc_core::internal::limits;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub struct Vocabulary<'g> {
    pub features: &'g Features<'g>,
    /// Atoms and types have one namespace.
    pub category_names: Namer,
    atoms: Vec<(&'g str, String)>,
    feature_names: Vec<String>,
    /// For each domain.
    leaf_names: Vec<Vec<String>>,
    /// How many features have a value of each name.
    owners: FxHashMap<String, usize>,
    /// The sets that have been used by name, with their domains.
    sets: BTreeMap<(usize, Set), String>,
    /// A set may not be named like any value.
    set_names: Namer,
}

impl<'g> Vocabulary<'g> {
    pub fn of(categories: &[&'g [Atom]], features: &'g Features<'g>) -> Result<Self, String> {
        let atoms = categories.iter().copied().flatten().map(|atom| atom.name.as_str());
        let mut atoms = Vec::from_iter(atoms.collect::<BTreeSet<_>>());
        atoms.sort_by_key(|&atom| !atom.eq_ignore_ascii_case("s"));
        let values = features.domains.iter().map(|domain| domain.leaves.len()).max().unwrap_or(0);
        let counts = [
            (atoms.len(), "atoms"),
            (features.all.len(), "features"),
            (values, "values of a feature"),
        ];
        if let Some((_, what)) = counts.iter().find(|(count, _)| *count > limits::NAMES) {
            return Err(format!("there are over {} {what}, which is the limit", limits::NAMES));
        }
        let mut category_names = Namer::default();
        let mut feature_names = Namer::default();
        let mut set_names = Namer::default();
        let leaf_names = features.domains.iter().map(|domain| {
            let mut names = Namer::default();
            domain.leaves.iter().map(|(_, leaf)| names.fresh(leaf)).collect()
        });
        let leaf_names: Vec<Vec<String>> = leaf_names.collect();
        let mut owners = FxHashMap::default();
        for name in features.all.iter().flat_map(|feature| &leaf_names[feature.domain]) {
            *owners.entry(name.clone()).or_default() += 1;
            set_names.reserve(name);
        }
        Ok(Vocabulary {
            atoms: atoms.into_iter().map(|atom| (atom, category_names.fresh(atom))).collect(),
            feature_names: features.all.iter().map(|each| feature_names.fresh(each.name)).collect(),
            sets: BTreeMap::new(),
            features,
            category_names,
            leaf_names,
            owners,
            set_names,
        })
    }

    pub fn atom(&self, name: &str) -> &str {
        self.atoms.iter().find(|(own, _)| *own == name).map_or("", |(_, written)| written)
    }

    pub fn feature(&self, feature: usize) -> &str {
        &self.feature_names[feature]
    }

    /// Names for parameters, which hide no atom, value or set.
    pub fn parameter_names(&self) -> Namer {
        let mut names = self.set_names.clone();
        for (_, atom) in &self.atoms {
            names.reserve(atom);
        }
        names
    }

    /// `set` by the name of its type, or else value by value.
    pub fn set(&mut self, feature: usize, set: &Set) -> String {
        let number = self.features.all[feature].domain;
        let domain = self.features.domain(feature);
        let named = domain.sets.iter().find(|(range, own)| *own == set && range.sort != TOP);
        let wanted = match named {
            _ if set.len() == 1 => return self.leaf_names[number][set[0]].clone(),
            Some((range, _)) => range.sort.clone(),
            None if domain.is_everything(set) => format!("any-{}", self.feature(feature)),
            None => {
                let leaves = set.iter().map(|&leaf| self.leaf_names[number][leaf].as_str());
                return leaves.collect::<Vec<_>>().join("|");
            }
        };
        self.sets
            .entry((number, set.clone()))
            .or_insert_with(|| self.set_names.fresh(&wanted))
            .clone()
    }

    /// `set` as it stands in an atom's brackets: with its feature, unless it speaks for itself.
    pub fn stated(&mut self, feature: usize, set: &Set) -> String {
        let written = self.set(feature, set);
        let is_mute = written.len() < 2
            || matches!(
                written.as_str(),
                "plus" | "minus" | "true" | "false" | "yes" | "no" | "none"
            );
        if is_mute || self.is_ambiguous(self.features.all[feature].domain, set) {
            format!("{}={written}", self.feature(feature))
        } else {
            written
        }
    }

    fn is_ambiguous(&self, domain: usize, set: &Set) -> bool {
        set.iter().all(|&leaf| self.owners[&self.leaf_names[domain][leaf]] > 1)
    }

    /// Call it last, when it is known which sets are in use.
    pub fn declare(&self, out: &mut Output) {
        out.list("atoms", ',', self.atoms.iter().map(|(_, name)| name));
        out.line("start ?X");
        out.blank();
        let features = || self.features.all.iter().zip(&self.feature_names);
        for (feature, name) in features().filter(|(feature, _)| !feature.is_index()) {
            out.list(&format!("feature {name} ="), '|', &self.leaf_names[feature.domain]);
        }
        let indices = features().filter(|(feature, _)| feature.is_index());
        out.list("index", ',', indices.map(|(_, name)| name));
        if self.features.has_forms && self.features.main_index().is_none() {
            out.line("index no-ref");
        }
        let distributive = features().filter(|(feature, _)| feature.is_distributive);
        out.list("distribute", ',', distributive.map(|(_, name)| name));
        out.blank();
        let mut sets: Vec<_> = self.sets.iter().collect();
        sets.sort_by_key(|((domain, set), _)| (domain, set.len()));
        for ((domain, set), name) in sets {
            let owner = features().find(|(feature, _)| feature.domain == *domain);
            let head = match owner.filter(|_| self.is_ambiguous(*domain, set)) {
                Some((_, feature)) => format!("values {name} = {feature} ="),
                None => format!("values {name} ="),
            };
            out.list(&head, '|', self.parts(*domain, set));
        }
        out.blank();
    }

    /// The largest named sets inside `set`, and the values that those leave.
    fn parts(&self, domain: usize, set: &Set) -> Vec<&String> {
        let mut inside: Vec<(&Set, &String)> = (self.sets.iter())
            .filter(|((own, part), _)| *own == domain && part.len() < set.len())
            .filter(|((_, part), _)| part.iter().all(|leaf| set.binary_search(leaf).is_ok()))
            .map(|((_, part), name)| (part, name))
            .collect();
        inside.sort_by_key(|(part, _)| std::cmp::Reverse(part.len()));
        let mut left = BTreeSet::from_iter(set);
        let mut parts = Vec::new();
        for (part, name) in inside {
            if part.iter().any(|leaf| left.contains(leaf)) {
                left.retain(|leaf| !part.contains(leaf));
                parts.push(name);
            }
        }
        parts.extend(left.into_iter().map(|&leaf| &self.leaf_names[domain][leaf]));
        parts
    }
}
