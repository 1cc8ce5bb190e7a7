//! `duplicate-entry`. Hashes of all entries are counted as chunks come and go, and only repeats are looked at.

use super::unused::removal;
use crate::analysis::Analysis;
use crate::fingerprint::fingerprint;
use crate::lowering::lexicon::{Lexicon, Located, Site};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use cgc_core::internal::text::spelled;
use cgc_syntax::Span;
use std::borrow::Cow;

use crate::lowering::table::FormId;
use cgc_syntax::ast::{pattern, word};
use rustc_hash::FxHashMap;
use std::collections::HashSet;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasherDefault, Hasher};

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
            let chunks = lexicon.tables().map(|home| home.chunk());
            let entries = chunks.map(|each| each.words.len() + each.uses.len() - each.lines.len());
            self.present.reserve(entries.sum());
        }
    }

    /// Counts the entries of a new chunk in, and gives their keys: for each line, alternative and word.
    pub(crate) fn enter(&mut self, home: Located) -> Vec<Key> {
        let text = home.text();
        let chunk = home.chunk();
        // Then the table has the words as they stand, and they need not be put in normal form again.
        let is_plain = chunk.inflections.is_empty() && home.table.forms.len() == chunk.words.len();
        let mut keys = Vec::with_capacity(chunk.uses.len());
        let mut words = Vec::new();
        for (number, line) in chunk.lines.iter().enumerate() {
            words.clear();
            words.extend(line.words.clone().map(|at| {
                if is_plain {
                    fingerprint(home.table.word(FormId(at)))
                } else {
                    fingerprint(&*word(chunk.words[at as usize].of(text)))
                }
            }));
            for (at, each) in chunk.uses_of(line).iter().enumerate() {
                let cat = home.category_of(each);
                let rest = (each.has_term() || !chunk.inflections.is_empty()).then(|| {
                    let site = home.site(number, at as u32);
                    (site.entry().and_then(|entry| entry.meaning), site.paradigm())
                });
                let entry = match rest {
                    None | Some((None, None)) => fingerprint(cat),
                    Some(rest) => fingerprint((cat, rest)),
                };
                keys.extend(words.iter().map(|&word| Key::new(word, entry)));
            }
        }
        for &key in &keys {
            if !self.present.insert(key) {
                *self.repeats.entry(key).or_default() += 1;
            }
        }
        keys
    }

    pub fn leave(&mut self, keys: &[Key]) {
        for &key in keys {
            match self.repeats.entry(key) {
                Entry::Occupied(last) if *last.get() == 1 => _ = last.remove(),
                Entry::Occupied(mut more) => *more.get_mut() -= 1,
                Entry::Vacant(_) => {
                    let was_present = self.present.remove(&key);
                    debug_assert!(was_present, "a key leaves only as often as it has entered");
                }
            }
        }
    }

    /// `chunks` has each chunk of each file, with its keys.
    pub(crate) fn find<'a>(
        &self,
        analysis: &Analysis,
        chunks: impl Iterator<Item = (Located<'a>, &'a [Key])>,
    ) -> Vec<Diagnostic> {
        if self.repeats.is_empty() {
            return Vec::new();
        }
        let is_repeat = |key: &Key| self.repeats.contains_key(key);
        let mut found = Vec::new();
        // The places of the category and the word that first gave each entry.
        let mut firsts = FxHashMap::default();
        for (home, mut keys) in chunks.filter(|(_, keys)| keys.iter().any(is_repeat)) {
            for (number, line) in home.chunk().lines.iter().enumerate() {
                let mut listing = None;
                for (alternative, site) in home.sites(number).enumerate() {
                    let own = keys.split_off(..line.words.len()).expect("each entry has a key");
                    if !own.iter().any(is_repeat) {
                        continue;
                    }
                    let Some(entry) = site.entry() else { continue };
                    let listing = listing.get_or_insert_with(|| Listing::of(&site));
                    let mut repeated = Vec::new();
                    for (at, (word, place)) in listing.words.iter().enumerate() {
                        if !is_repeat(&own[at]) {
                            continue;
                        }
                        let is_pattern = analysis.text(*place).starts_with('`');
                        let whole = (word.clone(), is_pattern, entry.clone(), site.paradigm());
                        let here = (site.category(), *place);
                        let first = *firsts.entry(whole).or_insert(here);
                        if first != here {
                            repeated.push(Repeat { word: at, first: first.0 });
                        }
                    }
                    if !repeated.is_empty() && !site.allows(Code::DuplicateEntry) {
                        found.push(listing.hint(analysis, &site, alternative, &repeated));
                    }
                }
            }
        }
        found
    }
}

/// A word that has its entry already.
struct Repeat {
    /// Its number on its line.
    word: usize,
    /// The category that first gave it.
    first: Place,
}

/// The words and the alternatives of one line.
struct Listing<'a> {
    words: Vec<(Cow<'a, str>, Place)>,
    alternatives: Vec<Span>,
}

impl<'a> Listing<'a> {
    fn of(site: &Site<'a>) -> Listing<'a> {
        let alternatives = site.alternatives().iter().map(|place| place.span).collect();
        Listing { words: site.words().collect(), alternatives }
    }

    fn hint(
        &self,
        analysis: &Analysis,
        site: &Site,
        alternative: usize,
        repeated: &[Repeat],
    ) -> Diagnostic {
        let (word, place) = &self.words[repeated[0].word];
        let message = match pattern(analysis.text(*place)) {
            Some(_) => "this pattern already has this entry".into(),
            None => format!("`{}` already has this entry", spelled(word)),
        };
        let mut hint = Diagnostic::new(Code::DuplicateEntry, site.category(), message)
            .related(repeated[0].first, "first given here");
        hint.topic = site.cat;

        let spare = if repeated.len() == self.words.len() {
            removal(analysis, site.statement(), &self.alternatives, alternative)
        } else if self.alternatives.len() == 1 {
            let spans: Vec<Span> = self.words.iter().map(|(_, place)| place.span).collect();
            removal(analysis, site.statement(), &spans, repeated[0].word)
        } else {
            return hint;
        };
        if analysis.text(spare).contains(['#', '@']) {
            return hint;
        }
        // Another grammar may import this file without the one that has the first entry.
        let is_sure = repeated.iter().all(|repeat| repeat.first.file == site.file);
        hint.fixes([Fix::new("remove the duplicate", spare, "").with(Safety::sure(is_sure))])
    }
}
