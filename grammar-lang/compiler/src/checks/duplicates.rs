//! `duplicate-entry`. Hashes of all entries are counted as chunks come and go, and only repeats are looked at.

use super::unused::removal;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Fix, Safety};
use crate::lexicon::{Lexicon, Located};
use cgc_core::text::spelled;

use cgc_syntax::ast::word;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

#[derive(Default)]
pub struct Duplicates {
    present: FxHashSet<u64>,
    /// How often a key occurs beyond its first time.
    repeats: FxHashMap<u64, u32>,
}

impl Duplicates {
    pub fn reserve(&mut self, lexicon: &Lexicon) {
        if self.present.is_empty() {
            self.present.reserve(
                lexicon
                    .tables()
                    .map(|home| home.chunk().words.len().max(home.chunk().uses.len()))
                    .sum(),
            );
        }
    }

    /// Counts the entries of a new chunk in, and gives their keys: for each line, alternative and word.
    pub(crate) fn enter(&mut self, home: Located) -> Vec<u64> {
        let (text, chunk) = (home.text(), home.chunk());
        let mut keys = Vec::with_capacity(chunk.uses.len());
        let mut words = Vec::new();
        for (number, line) in chunk.lines.iter().enumerate() {
            words.clear();
            words.extend(
                chunk.words_of(line).iter().map(|span| FxBuildHasher.hash_one(word(span.of(text)))),
            );
            for entry in home.sites(number).map(|site| (site.entry(), site.paradigm())) {
                keys.extend(words.iter().map(|word| FxBuildHasher.hash_one((word, &entry))));
            }
        }
        keys.iter()
            .filter(|&&key| !self.present.insert(key))
            .for_each(|&key| *self.repeats.entry(key).or_default() += 1);
        keys
    }

    pub fn leave(&mut self, keys: &[u64]) {
        for &key in keys {
            match self.repeats.entry(key) {
                Entry::Occupied(last) if *last.get() == 1 => _ = last.remove(),
                Entry::Occupied(mut more) => *more.get_mut() -= 1,
                Entry::Vacant(_) => _ = self.present.remove(&key),
            }
        }
    }

    /// `chunks` has each chunk of each file, with its keys.
    pub(crate) fn find<'a>(
        &self,
        analysis: &Analysis,
        chunks: impl Iterator<Item = (Located<'a>, &'a [u64])>,
    ) -> Vec<Diagnostic> {
        let (mut found, mut seen) = (Vec::new(), FxHashMap::default());
        let is_suspect = |keys: &[u64]| {
            !self.repeats.is_empty() && keys.iter().any(|key| self.repeats.contains_key(key))
        };
        for (home, mut keys) in chunks.filter(|(_, keys)| is_suspect(keys)) {
            for (number, line) in home.chunk().lines.iter().enumerate() {
                let (mut words, mut alternatives) = (None, None);
                for (at, site) in home.sites(number).enumerate() {
                    let own = keys.split_off(..line.words.len()).unwrap_or_default();
                    let Some(entry) = own
                        .iter()
                        .any(|key| self.repeats.contains_key(key))
                        .then(|| site.entry())
                        .flatten()
                    else {
                        continue;
                    };
                    let words = words.get_or_insert_with(|| Vec::from_iter(site.words()));
                    let mut repeated = Vec::new();
                    for (which, (word, place)) in words
                        .iter()
                        .enumerate()
                        .filter(|(which, _)| self.repeats.contains_key(&own[*which]))
                    {
                        let first = *seen
                            .entry((
                                word.clone(),
                                analysis.text(*place).starts_with('`'),
                                entry.clone(),
                                site.paradigm(),
                            ))
                            .or_insert((site.category(), *place));
                        repeated.extend(
                            (first != (site.category(), *place)).then_some((which, first.0)),
                        );
                    }
                    let Some(&(which, first)) =
                        repeated.first().filter(|_| !site.allows("duplicate-entry"))
                    else {
                        continue;
                    };
                    let alternatives = alternatives.get_or_insert_with(|| {
                        Vec::from_iter(site.alternatives().iter().map(|place| place.span))
                    });
                    let spare = if repeated.len() == words.len() {
                        Some(removal(analysis, site.statement(), alternatives, at))
                    } else {
                        let spans: Vec<_> = words.iter().map(|(_, place)| place.span).collect();
                        (alternatives.len() == 1)
                            .then(|| removal(analysis, site.statement(), &spans, which))
                    };
                    let spare = spare.filter(|&spare| !analysis.text(spare).contains(['#', '@']));
                    let message = format!("`{}` already has this entry", spelled(&words[which].0));
                    let hint = Diagnostic::new("duplicate-entry", site.category(), message)
                        .related(first, "first given here");
                    // Another grammar may import this file without the one that has the first entry.
                    let is_sure = repeated.iter().all(|(_, first)| first.file == home.file);
                    let fix = spare.map(|spare| {
                        Fix::new("remove the duplicate", spare, "").with(Safety::sure(is_sure))
                    });
                    found.push(Diagnostic { topic: site.cat, ..hint.fixes(fix) });
                }
            }
        }
        found
    }
}
