//! `cgc/say`: the sentences that have a meaning.

use super::phrase::Phrase;
use super::samples::Sample;
use crate::snapshot::View;
use cgc_engine::internal::Realiser;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_ide::saying;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::TextDocumentIdentifier;

const SENTENCES: usize = 20;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    meaning: String,
    /// As in a [`Phrase`].
    #[serde(default)]
    goal: String,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Sayings {
    sentences: Vec<Sample>,
    has_more: bool,
    /// Why there is none, or how far the search went.
    note: Option<String>,
}

pub fn find(view: View, params: &Params) -> Sayings {
    search(view, params).unwrap_or_else(|why| Sayings { note: Some(why), ..Sayings::default() })
}

fn search(view: View, Params { meaning, goal, .. }: &Params) -> Result<Sayings, String> {
    let meaning = saying::meaning(meaning)?;
    // A test of any word gives the goal its category.
    let supposed = Phrase { sentence: "_".into(), goal: goal.clone() }.suppose(view)?;
    let grammar = &supposed.analysis.grammar;
    let goals = supposed.test().goals(grammar);
    let mut realiser = Realiser::new(grammar, goals, DEFAULT_BUDGET, view.cancel);
    let said = saying::say(&mut realiser, &meaning, SENTENCES);
    let sentences = said.sentences.into_iter().map(|each| Sample::of(view, each.sentence, goals));
    Ok(Sayings { sentences: sentences.collect(), has_more: said.has_more, note: said.note })
}
