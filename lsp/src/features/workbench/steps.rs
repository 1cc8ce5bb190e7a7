//! Derivations as the client gets them: a list of steps, in which a word leads to its entry.

use crate::snapshot::View;
use cgc_compiler::internal::lowering::lexicon::Lowered;
use cgc_core::internal::grammar::Entry;
use cgc_engine::internal::Derivation;
use cgc_ide::figures;
use serde::Serialize;
use tower_lsp::lsp_types::Location;

#[derive(Serialize)]
pub struct Step {
    #[serde(flatten)]
    step: figures::Step,
    /// For a word, where its category is written.
    entry: Option<Location>,
}

/// `entries` are those of the words, from left to right, as far as they are known.
pub fn of(view: View, pieces: &[Derivation], entries: &[Entry]) -> Vec<Step> {
    let mut entries = entries.iter();
    let located = figures::Step::list(pieces).into_iter().map(|step| {
        let word = step.word.as_ref();
        let entry = word.and_then(|word| source(view, word, &step.category, entries.next()));
        Step { step, entry }
    });
    located.collect()
}

/// Where `word` gets `entry`; failing that, an entry that prints as `category`, or else any.
fn source(view: View, word: &str, category: &str, entry: Option<&Entry>) -> Option<Location> {
    let analysis = view.analysis();
    let all = analysis.lexicon.entries_of(word);
    let is_used = |each: &&Lowered| Some(&each.entry) == entry;
    let is_alike = |each: &&Lowered| analysis.grammar.print(each.entry.cat) == category;
    let found = all.iter().find(is_used).or_else(|| all.iter().find(is_alike)).or(all.first())?;
    Some(view.snapshot.location(found.origin.site.category()))
}
