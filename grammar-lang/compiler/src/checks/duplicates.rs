//! `duplicate-entry`. Hashes of all entries are counted as chunks come and go, and only repeats are looked at.

use super::unused::removal;
use crate::analysis::Analysis;
use crate::lowering::lexicon::{Lexicon, Located};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Safety};
use cgc_core::internal::text::spelled;

use crate::lowering::table::FormId;
use cgc_syntax::ast::{pattern, word};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::HashSet;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};

/// A hash of a word and one of its entries.
///
/// A set finds its place by the low bits, and those are nearly the same for all entries of a word. So a
/// word costs one miss of the processor's cache, which is most of what this check costs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(u64);

impl Key {
    fn new(word: u64, entry: u64) -> Key {
        const FROM_THE_ENTRY: u64 = 0xffff_ffff_0000_0007;
        Key(word ^ (entry & FROM_THE_ENTRY))
    }
}

/// Leaves a [`Key`] as it is.
#[derive(Default)]
struct Unhashed(u64);

impl Hasher for Unhashed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, _: &[u8]) {
        unreachable!("a key is one number");
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }
}

#[derive(Default)]
pub struct Duplicates {
    present: HashSet<Key, BuildHasherDefault<Unhashed>>,
    /// How often a key occurs beyond its first time.
    repeats: FxHashMap<Key, u32>,
}

impl Duplicates {
    pub fn reserve(&mut self, lexicon: &Lexicon) {
        if self.present.is_empty() {
            self.present.reserve(
                lexicon
                    .tables()
                    .map(|home| {
                        home.chunk().words.len() + home.chunk().uses.len()
                            - home.chunk().lines.len()
                    })
                    .sum(),
            );
        }
    }

    /// Counts the entries of a new chunk in, and gives their keys: for each line, alternative and word.
    pub(crate) fn enter(&mut self, home: Located) -> Vec<Key> {
        let (text, chunk) = (home.text(), home.chunk());
        // Then the table has the words as they stand, and they need not be put in normal form again.
        let is_plain = chunk.inflections.is_empty() && home.table.forms.len() == chunk.words.len();
        let mut keys = Vec::with_capacity(chunk.uses.len());
        let mut words = Vec::new();
        for (number, line) in chunk.lines.iter().enumerate() {
            words.clear();
            words.extend(line.words.clone().map(|at| match is_plain {
                true => FxBuildHasher.hash_one(home.table.word(FormId(at))),
                false => FxBuildHasher.hash_one(&*word(chunk.words[at as usize].of(text))),
            }));
            for (at, each) in chunk.uses_of(line).iter().enumerate() {
                let cat = home.category_of(each);
                let rest = (each.has_term() || !chunk.inflections.is_empty()).then(|| {
                    let site = home.site(number, at as u32);
                    (site.entry().and_then(|entry| entry.meaning), site.paradigm())
                });
                let entry = match rest {
                    None | Some((None, None)) => FxBuildHasher.hash_one(cat),
                    Some(rest) => FxBuildHasher.hash_one((cat, rest)),
                };
                keys.extend(words.iter().map(|&word| Key::new(word, entry)));
            }
        }
        keys.iter()
            .filter(|&&key| !self.present.insert(key))
            .for_each(|&key| *self.repeats.entry(key).or_default() += 1);
        keys
    }

    pub fn leave(&mut self, keys: &[Key]) {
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
        chunks: impl Iterator<Item = (Located<'a>, &'a [Key])>,
    ) -> Vec<Diagnostic> {
        let (mut found, mut seen) = (Vec::new(), FxHashMap::default());
        let is_suspect = |keys: &[Key]| {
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
                        repeated.first().filter(|_| !site.allows(Code::DuplicateEntry))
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
                    let message = match pattern(analysis.text(words[which].1)) {
                        Some(_) => "this pattern already has this entry".into(),
                        None => format!("`{}` already has this entry", spelled(&words[which].0)),
                    };
                    let hint = Diagnostic::new(Code::DuplicateEntry, site.category(), message)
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
