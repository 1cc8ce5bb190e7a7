//! Telling what a conjunction joins from word classes alone, after Kac and Rindflesch (1988).
//!
//! These are heuristics. They inform the user and never remove a derivation.

mod classes;
mod constraints;
mod cues;
mod survey;

pub use cgc_core::internal::settings::WordClass;
pub use classes::tokens_of;

use survey::Survey;

/// How a word is inflected, as far as that bears on clause structure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Unknown,
    Finite,
    /// An infinitive or an imperative.
    Base,
    PresentParticiple,
    PastParticiple,
    /// A pronoun that can only be a subject.
    Nominative,
    /// A pronoun that cannot be a subject.
    Accusative,
}

/// Whether a clause can follow a verb with no subordinator to announce it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TakesClause {
    #[default]
    Never,
    /// It takes a clause or a noun phrase, and nothing favours either.
    Sometimes,
    Usually,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub word: String,
    pub class: WordClass,
    pub form: Form,
    pub takes_clause: TakesClause,
}

impl Token {
    pub fn new(word: &str, class: WordClass) -> Token {
        Token {
            word: word.into(),
            class,
            form: Form::default(),
            takes_clause: TakesClause::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Principles {
    /// Limits, Position, Main Predicate, Equiordination and Multipredicate.
    Paper,
    /// Those, and the cues in the words around the conjunction.
    #[default]
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The conjunction joins verbs, verb phrases or clauses.
    Predicate,
    Other,
    Undetermined,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["predicate", "other", "undetermined"][self as usize]
    }
}

/// What one conjunction joins. Words are given by their index in the sentence, from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub token: usize,
    pub verdict: Verdict,
    /// The principle that decided, or `none`.
    pub by: &'static str,
    /// The potential-coordination lists: the words on each side that may still be what is joined.
    pub left: Vec<usize>,
    pub right: Vec<usize>,
}

/// A verdict with the name of its principle.
type Ruling = (Verdict, &'static str);

/// A finding for each conjunction, from left to right.
pub fn verdicts(tokens: &[Token], principles: Principles) -> Vec<Finding> {
    let survey = Survey::of(tokens);
    let judge = |token: usize| {
        let late = || constraints::late(&survey, token);
        let ruling = constraints::early(&survey, token).or_else(|| match principles {
            Principles::Paper => late(),
            // The late constraints trust that every subordinate clause is marked, which real text belies.
            // So they name a verdict that the cues share, and yield where the cues differ.
            Principles::All => match (cues::ruling(&survey, token), late()) {
                (Some(cue), Some(late)) if cue.0 != late.0 => Some(cue),
                (cue, late) => late.or(cue),
            },
        });
        let (verdict, by) = ruling.unwrap_or((Verdict::Undetermined, "none"));
        let (mut left, mut right) = survey.lists(token);
        if verdict != Verdict::Undetermined {
            for list in [&mut left, &mut right] {
                list.retain(|&at| survey.is_predicate(at) == (verdict == Verdict::Predicate));
            }
        }
        Finding { token, verdict, by, left, right }
    };
    survey.conjunctions.iter().copied().map(judge).collect()
}

#[cfg(test)]
mod tests;
