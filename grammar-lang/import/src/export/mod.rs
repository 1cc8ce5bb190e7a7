//! A grammar in other tools' formats.

mod auto;
mod json;
mod nltk;

pub use auto::AutoWriter;
pub use json::{json, weighed};
pub use nltk::{Exported, nltk};

use cgc_core::internal::Grammar;
use cgc_core::internal::grammar::Entry;
use std::collections::BTreeMap;

/// The lexicon in an order that is the same for a `.cg` and its `.cgb`.
fn sorted_lexicon(grammar: &Grammar) -> BTreeMap<String, Vec<Entry>> {
    let mut lexicon: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    grammar.lexicon.for_each(&mut |word, entries| {
        lexicon.entry(word.into()).or_default().extend_from_slice(entries)
    });
    for entries in lexicon.values_mut() {
        entries.sort_by_cached_key(|entry| (grammar.print(entry.cat), entry.meaning.clone()));
        entries.dedup();
    }
    lexicon
}
