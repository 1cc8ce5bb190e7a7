//! Tests that say in which ways a meaning can be put: `wrong-paraphrases`.

use crate::analysis::Analysis;
use crate::lowering::expectation::Test;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix};
use cgc_core::internal::meaning::Term;
use cgc_core::internal::text::quoted;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Realiser};

/// How many sentences are looked for beyond those that a test lists.
const SPARE: usize = 10;

/// What is wrong with the `paraphrases` of `test`, whose sentence has the `meaning`.
pub fn check(
    analysis: &Analysis,
    test: &Test,
    meaning: &Term,
    (budget, cancel): (u64, &Cancel),
) -> Option<Diagnostic> {
    let (listed, place) = test.paraphrases.as_ref()?;
    let grammar = &analysis.grammar;
    // Capitals and a final stop make no other sentence.
    let words = |sentence: &str| Lattice::new(grammar, sentence).token_texts().join(" ");
    let mut realiser = Realiser::new(grammar, test.goals(grammar), budget, cancel);
    let found = realiser.say(meaning, listed.len() + 1 + SPARE);
    let mut others: Vec<&str> = found.sentences.iter().map(|each| each.text.as_str()).collect();
    others.retain(|other| words(other) != words(&test.sentence));
    let is_listed = |other: &str| listed.iter().any(|own| words(own) == words(other));
    let extra = others.iter().find(|other| !is_listed(other));
    let missing = listed.iter().find(|own| !realiser.has_meaning(own, meaning));
    let message = match (missing, extra) {
        (Some(missing), _) => format!("{} does not have this meaning", quoted(missing)),
        (_, Some(extra)) => format!("{} has this meaning too", quoted(extra)),
        _ if found.is_complete_to(longest(test, listed)) => return None,
        _ => {
            let message = "this test is undecided: the search for paraphrases stopped short";
            return Some(Diagnostic::new(Code::GaveUp, *place, message));
        }
    };
    let list: Vec<String> = others.iter().map(|other| quoted(other)).collect();
    let list = if list.is_empty() { "none".into() } else { list.join(", ") };
    let fix = Fix::new("list the paraphrases that it has", *place, format!("paraphrases {list}"));
    let fix = Some(fix).filter(|_| !found.has_more);
    Some(Diagnostic::new(Code::WrongParaphrases, *place, message).fixes(fix))
}

/// The most words in a sentence of the test.
fn longest(test: &Test, listed: &[String]) -> usize {
    let sentences = listed.iter().chain([&test.sentence]);
    sentences.map(|sentence| sentence.split_whitespace().count()).max().unwrap_or(0)
}
