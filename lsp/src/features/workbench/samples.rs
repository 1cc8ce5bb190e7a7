//! `cgc/samples`: random sentences of the grammar, in which to look for overgeneration.

use super::phrase::{Kept, Keyword};
use crate::snapshot::View;
use cgc_core::internal::category::Cat;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_ide::miniature::miniature;
use cgc_ide::samples::{Choice, Question};
use cgc_ide::testing::{Standing, tests_of};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use tower_lsp::lsp_types::TextDocumentIdentifier;

const SENTENCES: usize = 10;
/// A small grammar repeats itself, so more are drawn than are shown.
const DRAWN: usize = 4 * SENTENCES;
const LONGEST: usize = 30;
/// A lexicon past either of these is stood in for by a miniature.
const MOST_CATEGORIES: usize = 1_000;
const MOST_ENTRIES: u32 = 100_000;
const WORDS_PER_CATEGORY: usize = 50;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    /// One seed gives the same sentences for as long as the lexicon and the rules stay.
    seed: u64,
    /// The most words in a sentence.
    longest: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Samples {
    sentences: Vec<Sample>,
    /// The first length that the search did not reach.
    gave_up_at: Option<usize>,
}

#[derive(Serialize)]
pub struct Sample {
    sentence: String,
    /// The test that the grammar has of it.
    kept: Option<Keyword>,
    /// How that test ends.
    verdict: Option<Standing>,
}

impl Sample {
    pub fn of(view: View, sentence: String, goals: &[Cat]) -> Sample {
        let kept = Kept::of(view, &tests_of(view.analysis(), &sentence, goals));
        let (kept, verdict) = kept.map(|kept| (kept.keyword, kept.standing)).unzip();
        Sample { sentence, kept, verdict }
    }
}

pub fn generate(view: View, params: &Params) -> Samples {
    let analysis = view.analysis();
    let frequencies = analysis.lexicon.frequencies();
    let is_large =
        frequencies.len() > MOST_CATEGORIES || frequencies.values().sum::<u32>() > MOST_ENTRIES;
    let small = is_large.then(|| miniature(analysis, &[], WORDS_PER_CATEGORY));
    let grammar = small.as_ref().unwrap_or(&analysis.grammar);
    let longest = params.longest.clamp(1, LONGEST);
    let question = Question { grammar, longest, budget: DEFAULT_BUDGET, cancel: view.cancel };
    let generated = question.generate(&Choice::Random { count: DRAWN, seed: params.seed });

    let mut seen = HashSet::new();
    let drawn = generated.sentences.into_iter().map(|sample| sample.sentence);
    let sample = |sentence| Sample::of(view, sentence, &analysis.grammar.settings.starts);
    let distinct = drawn.filter(|sentence| seen.insert(sentence.clone()));
    Samples {
        sentences: distinct.take(SENTENCES).map(sample).collect(),
        gave_up_at: generated.gave_up_at,
    }
}
