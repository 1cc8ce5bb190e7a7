//! A parsed sentence: its verdict, and its readings or its pieces.

use crate::json;
use crate::verdict::Verdict;
use cgc_compiler::internal::explain::stuck;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Categories;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Derivation, Incremental, Parse, Status};
use serde::Serialize;

/// What to work out besides the verdict. Each part costs time, so none comes unasked.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    /// How many derivations, best first.
    pub derivations: usize,
    /// Of those, only the last.
    pub only_last: bool,
    /// The table that the categories of those are in.
    pub cats: bool,
    /// The meaning of every step in those.
    pub step_meanings: bool,
    /// The meaning that each of those ends in.
    pub reading_meanings: bool,
    /// How many different meanings, of any readings.
    pub meanings: usize,
    /// The largest pieces of a sentence that has no derivation.
    pub pieces: bool,
    /// Where a rejected sentence stops under `calculus axiomatic`. This reads the lexicon again,
    /// so it is not for tagged words.
    pub stop: bool,
    pub states: bool,
    /// Categories and meanings are written for people, and not exactly as programs get them.
    pub for_people: bool,
}

#[derive(Serialize)]
pub struct Parsed {
    #[serde(flatten)]
    pub verdict: Verdict,
    #[serde(serialize_with = "json::derivations")]
    pub derivations: Vec<Derivation>,
    #[serde(skip)]
    pub cats: Option<Categories>,
    /// One for each derivation, or `None` where it does not reduce within the limit.
    #[serde(skip)]
    pub reading_meanings: Vec<Option<String>>,
    /// How many derivations there are to be had.
    #[serde(skip)]
    pub available: u128,
    pub meanings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<Vec<State>>,
    #[serde(skip)]
    pub pieces: Vec<Derivation>,
}

/// What must and what may come after a word, by the axiomatic calculus.
#[derive(Serialize)]
pub struct State {
    pub word: String,
    pub expected: Vec<String>,
    pub optional: Vec<String>,
}

/// Whether some word of the sentence has a term. Without any, a meaning only repeats the words.
pub fn has_terms(parse: &Parse) -> bool {
    parse.lattice().edges.iter().any(|edge| edge.entry.meaning.is_some())
}

impl Parsed {
    pub fn of(grammar: &Grammar, mut parse: Parse, wanted: Wanted, cancel: &Cancel) -> Parsed {
        if wanted.for_people {
            parse.show_for_people();
        }
        let available = parse.available();
        let end = available.min(wanted.derivations as u128);
        let shown = if wanted.only_last { end.saturating_sub(1)..end } else { 0..end };
        let derivations =
            shown.clone().map(|reading| parse.derivation(reading, wanted.step_meanings)).collect();
        let mut reading_meanings = Vec::new();
        if wanted.reading_meanings {
            let terms = shown.map(|reading| parse.meaning(reading));
            reading_meanings.extend(terms.map(|term| term.map(|term| term.for_people())));
        }
        let mut verdict = Verdict::of(&mut parse);
        if wanted.stop && verdict.status == Status::Rejected {
            let found = stuck(grammar, parse.lattice(), &grammar.settings.starts, cancel);
            verdict.message = found.map(|(_, reason)| reason);
        }
        Parsed {
            derivations,
            cats: wanted.cats.then(|| parse.cats().clone()),
            reading_meanings,
            available,
            meanings: parse.meanings(wanted.meanings),
            states: wanted.states.then(|| states(grammar, parse.lattice())),
            pieces: if wanted.pieces && !verdict.is_accepted() {
                parse.pieces()
            } else {
                Vec::new()
            },
            verdict,
        }
    }
}

/// The states after each word, for as long as the words can start a sentence.
fn states(grammar: &Grammar, lattice: &Lattice) -> Vec<State> {
    let mut sentence = Incremental::new(grammar);
    let mut states = Vec::new();
    for word in lattice.token_texts() {
        if sentence.push(word).is_err() {
            break;
        }
        states.push(State {
            word: word.into(),
            expected: sentence.expected(),
            optional: sentence.optional(),
        });
    }
    states
}

#[cfg(test)]
mod tests {
    use super::*;
    use cgc_engine::internal::Parser;

    fn parsed(sentence: &str, wanted: Wanted) -> Parsed {
        let analysis = crate::analysed("notation lambek\natoms s\na : s/s\nb : s\nc : s\\s\n");
        let grammar = &analysis.grammar;
        Parsed::of(grammar, Parser::new(grammar).parse(sentence), wanted, &Cancel::default())
    }

    #[test]
    fn nothing_comes_unasked() {
        assert_eq!(
            crate::to_json(&parsed("a b c", Wanted::default())),
            r#"{"status":"accepted","readings":"2","derivations":[],"meanings":[]}"#
        );
        assert!(parsed("b b", Wanted::default()).pieces.is_empty());
    }

    #[test]
    fn a_sentence_has_readings_or_pieces() {
        let wanted =
            Wanted { derivations: 1, reading_meanings: true, pieces: true, ..Wanted::default() };
        let good = parsed("a b c", wanted);
        assert!(good.available == 2 && good.pieces.is_empty());
        assert_eq!((good.derivations.len(), good.reading_meanings.len()), (1, 1));
        assert_eq!(parsed("a b b", wanted).pieces.len(), 2);
    }
}
