//! What stands between an atom's brackets.
//!
//! NLTK has bare values, as in `NP[sg]`. Lexicons for its relatives also have `NP[NUM=sg]` and
//! `NP[NUM=?n]`, and may mix these. A bare value then belongs to the feature that has it elsewhere.

use super::super::written::{Tag, Written};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The features of a whole lexicon.
#[derive(Default)]
pub struct Features {
    /// For each value, how often each feature has it. A value that is only ever bare has no feature.
    owners: BTreeMap<String, BTreeMap<String, usize>>,
    /// Each feature that has some value, with its first.
    valued: BTreeMap<String, String>,
}

pub fn is_variable(tag: &Tag) -> bool {
    tag.value.starts_with('?')
}

impl Features {
    pub fn survey<'a>(categories: impl Iterator<Item = &'a Written>) -> Features {
        let mut features = Features::default();
        for category in categories {
            category.clone().for_each_name(&mut |_, tags| {
                for tag in tags.drain(..).filter(|tag| !is_variable(tag)) {
                    let owners = features.owners.entry(tag.value.clone()).or_default();
                    if let Some(feature) = tag.feature {
                        *owners.entry(feature.clone()).or_default() += 1;
                        features.valued.entry(feature).or_insert(tag.value);
                    }
                }
            });
        }
        features
    }

    /// The grammar will have no more features than this.
    pub fn most(&self) -> usize {
        self.valued.len() + self.owners.values().filter(|owners| owners.is_empty()).count()
    }

    /// Some value of `feature`, if it has one.
    pub fn example(&self, feature: &str) -> Option<&str> {
        self.valued.get(feature).map(String::as_str)
    }

    /// Whether `value` needs its feature beside it.
    pub fn is_shared(&self, value: &str) -> bool {
        self.owners.get(value).is_some_and(|owners| owners.len() > 1)
    }

    /// The feature of a bare `value`: the commonest that has it and is not among `tags`. It fails if
    /// they all are.
    pub fn owner(&self, value: &str, tags: &[Tag]) -> Result<Option<&str>, String> {
        let Some(owners) = self.owners.get(value).filter(|owners| !owners.is_empty()) else {
            return Ok(None);
        };
        let is_free = |feature: &String| {
            tags.iter().all(|tag| tag.feature.as_ref() != Some(feature) || tag.value == value)
        };
        let free = owners.iter().filter(|(feature, _)| is_free(feature));
        match free.min_by_key(|(_, uses)| Reverse(**uses)) {
            Some((feature, _)) => Ok(Some(feature)),
            None => Err(format!("`{value}` gives an atom a second value for one feature")),
        }
    }
}
