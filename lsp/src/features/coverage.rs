//! `cgc/coverage`: which entries the tests use, by the word that they are written under.

use crate::paths;
use crate::snapshot::View;
use cgc_compiler::internal::Place;
use cgc_compiler::internal::expectations::run::Test;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_ide::testing;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashSet};
use tower_lsp::lsp_types::{Range, TextDocumentIdentifier, Url};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    /// For each file, the lines on which the tests that count start. Without it, all count.
    tests: Option<BTreeMap<Url, HashSet<u32>>>,
}

impl Params {
    fn chosen<'a>(&self, view: View<'a>) -> Vec<&'a Test> {
        let Some(chosen) = &self.tests else { return view.analysis().tests.iter().collect() };
        let mut tests = Vec::new();
        for (uri, lines) in chosen {
            let Some(file) = view.snapshot.file(&paths::identity(&paths::path_of(uri))) else {
                continue;
            };
            let own = View { file, ..view }.tests().map(|(_, test)| test);
            tests.extend(
                own.filter(|test| lines.contains(&view.snapshot.range(test.statement).start.line)),
            );
        }
        tests
    }
}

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

/// Every file of the grammar, the main one first. The entries add up to what `cgc test --coverage`
/// counts, and as there, a grammar with errors has no coverage.
pub fn of(view: View, params: &Params) -> Vec<File> {
    let analysis = view.analysis();
    if analysis.has_errors() {
        return Vec::new();
    }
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
    for each in testing::coverage(analysis, params.chosen(view), DEFAULT_BUDGET, view.cancel).unused
    {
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
