//! `scrambling`: a word order that only CCG's default rules let through.
//!
//! Short sentences are generated from a sample of the lexicon. One is shown if the whole grammar
//! accepts it, while neither application nor the [restricted](crate::checks::restrictions) rules do, and
//! application accepts its words in another order.

use crate::analysis::Analysis;
use crate::checks::restrictions::{restricted, stated_rules};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::settings::Settings;
use cgc_core::internal::text::quoted;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::generate::Generator;
use cgc_engine::internal::{Cancel, Parser, Status};
use cgc_syntax::ast::Body;
use std::cmp::Reverse;
use std::sync::Arc;

/// How many of the commonest categories the sample has, and how many sentences are made of it.
const SAMPLED: usize = 16;
const GENERATED: usize = 40;
const LONGEST: usize = 4;
/// The steps for one length of sentence, and for one parse.
const BUDGET: u64 = 40_000;

/// The last search, which holds for as long as the sample and the settings do.
#[derive(Default)]
pub struct Scrambled {
    question: (Vec<(String, Entry)>, Settings),
    /// Sentences that the sample scrambles, each with an order that application accepts.
    found: Vec<(String, String)>,
}

fn parser(grammar: &Grammar) -> Parser<'_> {
    Parser::new(grammar).with_budget(BUDGET)
}

fn applicative(grammar: &Grammar) -> Grammar {
    let mut plain = grammar.clone();
    plain.settings.ccg = grammar.settings.ccg.applicative();
    plain
}

/// `words` with one of them moved to another place.
fn moves<'a>(words: &'a [&str]) -> impl Iterator<Item = String> + 'a {
    let places = 0..words.len();
    let pairs = places.clone().flat_map(move |from| places.clone().map(move |to| (from, to)));
    pairs.filter(|(from, to)| from != to).map(|(from, to)| {
        let mut moved = words.to_vec();
        let word = moved.remove(from);
        moved.insert(to, word);
        moved.join(" ")
    })
}

fn search(analysis: &Analysis, sample: &[(String, Entry)]) -> Vec<(String, String)> {
    let small = Grammar { lexicon: Arc::new(sample.to_vec()), ..analysis.grammar.clone() };
    let mut generator = Generator::new(&small, &small.settings.starts, BUDGET, &Cancel::default());
    generator.longest = LONGEST;
    let plain = applicative(&small);
    let mut plain = parser(&plain);
    let mut scrambled = |sentence: String| {
        if plain.parse(&sentence).status() != Status::Rejected {
            return None;
        }
        let words: Vec<&str> = sentence.split(' ').collect();
        let usual = moves(&words).find(|moved| plain.parse(moved).status() == Status::Accepted)?;
        Some((sentence, usual))
    };
    generator.one_of_each_kind(GENERATED).into_iter().filter_map(&mut scrambled).collect()
}

pub fn check(analysis: &Analysis, known: &mut Scrambled) -> Option<Diagnostic> {
    let grammar = &analysis.grammar;
    if grammar.calculus() != Calculus::Ccg || !stated_rules(analysis).is_empty() {
        return None;
    }
    let mut common: Vec<(Cat, u32)> = analysis.lexicon.frequencies().into_iter().collect();
    common.retain(|&(cat, _)| !grammar.cats.is_coordinator(cat));
    common.sort_by(|a, b| Reverse(a.1).cmp(&Reverse(b.1)).then(grammar.order().compare(a.0, b.0)));
    let sample = analysis.lexicon.sample(common.into_iter().map(|(cat, _)| cat).take(SAMPLED), 1);
    let question = (sample, grammar.settings.clone());
    if known.question != question {
        *known = Scrambled { found: search(analysis, &question.0), question };
    }
    if known.found.is_empty() {
        return None;
    }
    let restriction = restricted(analysis)?;
    let plain = applicative(grammar);
    let mut parsers = [grammar, &plain, &restriction.grammar].map(parser);
    let (sentence, usual) = known.found.iter().find(|(sentence, _)| {
        let mut statuses = parsers.iter_mut().map(|parser| parser.parse(sentence).status());
        analysis.tests.iter().all(|test| !test.accept || test.sentence != *sentence)
            && statuses.by_ref().eq([Status::Accepted, Status::Rejected, Status::Rejected])
    })?;
    let (file, span) =
        analysis.statement(|each| matches!(each.body, Body::Calculus(_)).then_some(each.span))?;
    let message =
        format!("the default rules accept {}, and application alone does not", quoted(sentence));
    let hint = Diagnostic::new(Code::Scrambling, Place::new(file, span), message)
        .note(format!(
            "they raise every atom and cross over any category, so they reorder {}",
            quoted(usual)
        ))
        .help(format!("`{}` rejects it", restriction.line));
    Some(hint.fixes([restriction.fix]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_word_can_move_to_any_other_place() {
        let mut moved: Vec<String> = moves(&["a", "b", "c"]).collect();
        moved.sort();
        moved.dedup();
        assert_eq!(moved, ["a c b", "b a c", "b c a", "c a b"]);
    }
}
