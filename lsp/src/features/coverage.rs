//! `cgc/coverage`: which entries the tests use, by the word that they are written under.

use crate::snapshot::View;
use cgc_compiler::internal::Place;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_ide::testing;
use serde::Serialize;
use std::collections::{BTreeMap, HashSet};
use tower_lsp::lsp_types::{Range, Url};

#[derive(Serialize)]
pub struct File {
    uri: Url,
    words: Vec<Word>,
}

/// A word, stem or pattern on one line.
#[derive(Serialize)]
struct Word {
    range: Range,
    entries: usize,
    /// Each as `form : category`.
    unused: Vec<String>,
}

/// Every file of the grammar. The entries add up to what `cgc test --coverage` counts.
pub fn of(view: View) -> Vec<File> {
    let analysis = view.analysis();
    let mut words: BTreeMap<Place, Word> = BTreeMap::new();
    let mut seen = HashSet::new();
    for each in analysis.lexicon.entries() {
        // An entry that is written twice counts where it comes first.
        if each.origin.is_pattern() || seen.insert((each.word, each.entry)) {
            let range = view.snapshot.range(each.origin.stem);
            let empty = Word { range, entries: 0, unused: Vec::new() };
            words.entry(each.origin.stem).or_insert(empty).entries += 1;
        }
    }
    for each in testing::coverage(analysis, &analysis.tests, DEFAULT_BUDGET, view.cancel).unused {
        if let Some(word) = words.get_mut(&each.stem) {
            word.unused.push(each.written);
        }
    }
    let documents = view.snapshot.documents.iter();
    let mut files: Vec<File> =
        documents.map(|document| File { uri: document.uri.clone(), words: Vec::new() }).collect();
    for (place, word) in words {
        files[place.file].words.push(word);
    }
    files
}
