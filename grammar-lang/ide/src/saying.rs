//! The sentences for a meaning, and translation by way of meanings.

use crate::verdict::Verdict;
use cgc_core::internal::Grammar;
use cgc_core::internal::meaning::{Dialect, Term, normalise, parse};
use cgc_core::internal::text::{counted, listed, nfc};
use cgc_engine::internal::{Parse, Realiser, Said, Silence};
use serde::Serialize;

/// The term of `text` in normal form. It may be in braces.
pub fn meaning(text: &str) -> Result<Term, String> {
    let text = text.trim();
    let inner = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
    let parsed = parse(&nfc(inner), Dialect::Cgc)
        .map_err(|error| format!("cannot read the meaning: {}", error.message))?;
    normalise(&parsed.term).map_err(|_| "the meaning does not reduce within the limit".into())
}

#[derive(Serialize)]
pub struct Saying {
    pub meaning: String,
    /// The best and then the shortest first.
    pub sentences: Vec<Sentence>,
    /// Whether there are more than were asked for.
    pub has_more: bool,
    /// The most words up to which no sentence has been missed, unless that holds of any length.
    pub complete_to: Option<usize>,
    /// Why there is no sentence, or how far the search went.
    pub note: Option<String>,
}

#[derive(Serialize)]
pub struct Sentence {
    pub sentence: String,
    pub score: f64,
}

pub fn say(realiser: &mut Realiser, meaning: &Term, count: usize) -> Saying {
    let said = realiser.say(meaning, count);
    let note = note(&said);
    let sentences = said.sentences.into_iter();
    Saying {
        meaning: meaning.for_people(),
        sentences: sentences
            .map(|each| Sentence { sentence: each.text, score: each.score.value() })
            .collect(),
        has_more: said.has_more,
        complete_to: said.complete_to,
        note,
    }
}

fn note(said: &Said) -> Option<String> {
    let reach = said.complete_to.map(|length| format!(" of up to {}", counted(length, "word")));
    Some(match &said.silence {
        Some(Silence::Constants(names)) => {
            let names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
            format!("no sentence: no word has the meaning {}", listed(&names, "or"))
        }
        Some(Silence::TooLarge) => {
            "no sentence: the meaning has over 256 predications, which is the limit".into()
        }
        Some(Silence::Parts(parts)) => {
            let parts: Vec<String> =
                parts.iter().map(|(text, cat)| format!("\"{text}\" as {cat}")).collect();
            let largest = match parts.len() {
                0 => String::new(),
                1 => format!("; the largest part that can be said is {}", parts[0]),
                _ => format!("; the largest parts that can be said are {}", listed(&parts, "and")),
            };
            format!("no sentence{} has this meaning{largest}", reach.unwrap_or_default())
        }
        None if said.has_more => return None,
        None => format!("no other sentence{} has this meaning; longer ones may", reach?),
    })
}

#[derive(Serialize)]
pub struct Translation {
    pub sentence: String,
    pub status: &'static str,
    /// Why it has no meaning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// Each different meaning, best first.
    pub meanings: Vec<Saying>,
}

impl Translation {
    /// Says up to `most` meanings of `parse`, each in up to `most` ways.
    pub fn of(sentence: &str, mut parse: Parse, target: &mut Realiser, most: usize) -> Translation {
        let verdict = Verdict::of(&mut parse);
        let meanings = parse.distinct_meanings(most);
        Translation {
            sentence: sentence.into(),
            status: verdict.status.name(),
            message: meanings.is_empty().then(|| verdict.to_string()),
            meanings: meanings.iter().map(|meaning| say(target, meaning, most)).collect(),
        }
    }

    pub fn has_sentence(&self) -> bool {
        self.meanings.iter().any(|saying| !saying.sentences.is_empty())
    }
}

/// Why two grammars cannot share their meanings, if that is plain.
pub fn mismatch(from: &Grammar, to: &Grammar) -> Option<&'static str> {
    (from.is_flat() != to.is_flat())
        .then_some("one grammar has flat meanings, and the other lambda terms")
}
