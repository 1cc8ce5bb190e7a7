//! What a repair does beyond the tests: sentences that it would newly accept, and ones that it would lose.
//!
//! Sentences with the word are generated from a small sample of the lexicon, once with the new entry
//! and once with the old. Each is then parsed with the whole lexicon, before and after the repair,
//! so what is reported is true although the sample is not complete.

use super::candidate::Candidate;
use super::candidates::Candidates;
use super::trial::{Trials, changed};
use crate::report::wording::abridged;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::text::{listed, quoted};
use cgc_engine::internal::generate::Generator;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Parser, Status};
use std::sync::Arc;

/// The steps for one length of sentence, and for one parse.
const BUDGET: u64 = 150_000;
const LONGEST: usize = 7;
/// How many sentences are generated for each entry, and how many of a kind are shown.
const GENERATED: usize = 16;
const SHOWN: usize = 2;
/// How many of the lexicon's commonest categories the sample has, and how many entries of each word of the test.
const COMMON: usize = 24;
const OWN: usize = 4;

#[derive(Default)]
pub struct Effects {
    gained: Vec<String>,
    lost: Vec<String>,
}

impl Effects {
    /// "also accepts "a" and "b", and loses "c"", unless the sample shows neither.
    pub fn said(&self) -> Option<String> {
        let list = |sentences: &[String]| {
            listed(&sentences.iter().map(|each| quoted(&abridged(each))).collect::<Vec<_>>(), "and")
        };
        match (self.gained.is_empty(), self.lost.is_empty()) {
            (true, true) => None,
            (false, true) => Some(format!("newly accepts {}", list(&self.gained))),
            (true, false) => Some(format!("loses {}", list(&self.lost))),
            (false, false) => Some(format!(
                "newly accepts {}, and loses {}",
                list(&self.gained),
                list(&self.lost)
            )),
        }
    }
}

/// Two words for each of the commonest categories.
pub fn common_words(trials: &Trials, candidates: &Candidates) -> Vec<(String, Entry)> {
    let common =
        candidates.common.iter().copied().filter(|&cat| !candidates.cats.is_coordinator(cat));
    trials.analysis.lexicon.sample(common.take(COMMON), 2)
}

pub fn of(
    trials: &mut Trials,
    candidates: &Candidates,
    common: &[(String, Entry)],
    test: usize,
    candidate: &Candidate,
) -> Effects {
    let Ok((grammar, adopted)) = trials.grammar_with(&candidates.cats, candidate.categories())
    else {
        return Effects::default();
    };
    let new = adopted[0];
    let lattice = &trials.lattices[test];
    let own = lattice.words().flat_map(|edges| edges.iter().take(OWN));
    let mut sample: Vec<(String, Entry)> =
        own.map(|edge| (lattice.word(edge).into(), edge.entry.clone())).collect();
    sample.extend(common.iter().cloned());
    sample.retain(|(word, _)| !candidate.reaches(word));

    let goals = &grammar.settings.starts;
    let whole_sentences = grammar.sentences();
    let sentences = |cat: Cat| {
        let words = [&sample[..], &[(candidate.word.to_string(), cat.into())]].concat();
        let small = Grammar { lexicon: Arc::new(words), ..grammar.clone() };
        let mut generator = Generator::new(&small, &whole_sentences, BUDGET, trials.cancel);
        generator.longest = LONGEST;
        generator.several_using(candidate.word, cat, GENERATED)
    };
    let mut parser = Parser::new(&grammar).with_budget(BUDGET).with_cancel(trials.cancel);
    let lexicon = &trials.analysis.lexicon;
    let mut is_turned = |sentence: &String, to: Status| {
        let before = Lattice::new(&grammar, sentence);
        let Some(after) = changed(lexicon, &grammar, &before, candidate, &adopted) else {
            return false;
        };
        let [before, after] =
            [before, after].map(|lattice| parser.parse_lattice(lattice, goals).status());
        after == to && before != to && before != Status::GaveUp
    };
    let is_tested =
        |sentence: &String| trials.analysis.tests.iter().any(|test| test.sentence == *sentence);
    let gained = sentences(new)
        .into_iter()
        .filter(|each| !is_tested(each) && is_turned(each, Status::Accepted));
    let gained = gained.take(SHOWN).collect();
    let old = candidate.old.map(sentences).unwrap_or_default();
    let lost =
        old.into_iter().filter(|each| is_turned(each, Status::Rejected)).take(SHOWN).collect();
    Effects { gained, lost }
}
