//! The atoms and features that imported categories use.

use super::written::{Tag, Written};
use cgc_core::internal::grammar::{Feature, Signature};
use cgc_core::internal::limits::NAMES;
use std::collections::{BTreeMap, BTreeSet};

/// The feature that gathers values which the source gives no feature.
pub const FORM: &str = "form";

/// Whether `name` is `form`, `form2` or the like.
pub fn is_unnamed_feature(name: &str) -> bool {
    name.trim_end_matches(|c: char| c.is_ascii_digit()) == FORM
}

#[derive(Default)]
pub struct Inventory {
    /// In order of appearance.
    atoms: Vec<String>,
    known: BTreeSet<String>,
    named: BTreeMap<String, BTreeSet<String>>,
    /// The named features, in the order that they have between brackets.
    order: Vec<String>,
    /// Each value without a feature, with those that it shares a pair of brackets with.
    bare: BTreeMap<String, BTreeSet<String>>,
    size: usize,
}

impl Inventory {
    fn lacks(&self, tag: &Tag) -> bool {
        match &tag.feature {
            // Values that start with `?` are variables, which need no declaration.
            _ if tag.value.starts_with('?') => false,
            Some(feature) => {
                self.named.get(feature).is_none_or(|values| !values.contains(&tag.value))
            }
            None => !self.bare.contains_key(&tag.value),
        }
    }

    /// Puts each new feature before the one that follows it in `tags`.
    fn add_to_order(&mut self, tags: &[Tag]) {
        let mut place = self.order.len();
        for feature in tags.iter().rev().filter_map(|tag| tag.feature.as_ref()) {
            match self.order.iter().position(|known| known == feature) {
                Some(at) => place = at,
                None if self.order.len() < NAMES => self.order.insert(place, feature.clone()),
                None => {}
            }
        }
    }

    fn add_tags(&mut self, tags: &[Tag]) {
        self.add_to_order(tags);
        for tag in tags.iter().filter(|tag| !tag.value.starts_with('?')) {
            if let Some(feature) = &tag.feature {
                self.named.entry(feature.clone()).or_default().insert(tag.value.clone());
            } else {
                let others = tags.iter().filter(|other| other.feature.is_none() && *other != tag);
                self.bare
                    .entry(tag.value.clone())
                    .or_default()
                    .extend(others.map(|other| other.value.clone()));
            }
        }
    }

    /// Adds atoms and the tags of some pairs of brackets: all of them, or none if that would pass the limit.
    pub fn add_all(&mut self, atoms: &[String], brackets: &[Vec<Tag>]) -> Result<(), String> {
        let new_atoms: BTreeSet<_> =
            atoms.iter().filter(|&atom| !self.known.contains(atom)).collect();
        let new_tags = brackets
            .iter()
            .flatten()
            .filter(|tag| self.lacks(tag))
            .map(|tag| (&tag.feature, &tag.value));
        let size = self.size + new_atoms.len() + new_tags.collect::<BTreeSet<_>>().len();
        if size > NAMES {
            return Err(format!(
                "there are more than {NAMES} atoms and features, which is the limit"
            ));
        }
        self.size = size;
        self.atoms.extend(atoms.iter().filter(|&atom| self.known.insert(atom.clone())).cloned());
        for tags in brackets.iter() {
            self.add_tags(tags);
        }
        Ok(())
    }

    pub fn add(&mut self, category: &mut Written) -> Result<(), String> {
        let mut atoms = Vec::new();
        let mut brackets = Vec::new();
        category.for_each_name(&mut |name, tags| {
            atoms.push(name.clone());
            brackets.push(tags.clone());
        });
        self.add_all(&atoms, &brackets)
    }

    /// Puts `S`, in either case, first among the atoms, which makes it the sentence category.
    pub fn start_with_sentence(&mut self) {
        if let Some(at) = self.atoms.iter().position(|atom| atom.eq_ignore_ascii_case("s")) {
            self.atoms[..=at].rotate_right(1);
        }
    }

    /// An atom holds one value of a feature, so values that occur together go to different features.
    /// A bare value that the source elsewhere gives a feature belongs to that feature.
    pub fn signature(&self) -> Signature {
        let named = self.named.iter().map(|(name, values)| Feature {
            name: name.clone(),
            values: values.iter().cloned().collect(),
        });
        let mut features: Vec<Feature> = named.collect();
        features
            .sort_by_cached_key(|feature| self.order.iter().position(|name| *name == feature.name));
        let mut names = (1..).map(|n| if n == 1 { FORM.into() } else { format!("{FORM}{n}") });
        for (value, companions) in &self.bare {
            if self.named.values().any(|values| values.contains(value)) {
                continue;
            }
            let has_room = |feature: &&mut Feature| {
                !feature.values.iter().any(|other| companions.contains(other))
            };
            if let Some(feature) = features[self.named.len()..].iter_mut().find(has_room) {
                feature.values.push(value.clone());
            } else {
                let name = names.find(|name| !self.named.contains_key(name)).unwrap_or_default();
                features.push(Feature { name, values: vec![value.clone()] });
            }
        }
        Signature { atoms: self.atoms.clone(), features }
    }
}
