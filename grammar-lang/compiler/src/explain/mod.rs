//! Why a sentence fails, and how its readings differ. Tests, `cgc explain` and hovers all say what is found here.

pub mod clash;
pub mod differences;
pub mod disambiguate;
mod filters;
mod relaxing;
pub mod structure;

pub use filters::{percentage, stages};

use crate::report::code::Code;
use crate::report::wording::article;
use cgc_core::internal::category::Cat;
use cgc_core::internal::text::listed;
use cgc_core::internal::{Calculus, Grammar, limits};
use cgc_engine::internal::filters::Pruning;
use cgc_engine::internal::lattice::{Edge, Lattice, uncapitalised};
use cgc_engine::internal::{
    Answer, Cancel, Caveat, Derivation, Incremental, MEANINGS_SEARCHED, Parse, Parser, Status, Stop,
};
use clash::Clashes;
use filters::Reason;

/// The steps for a parse that tries out one explanation.
const BUDGET: u64 = 1_000_000;
/// How many of the categories that could continue a sentence are named.
const EXPECTED_SHOWN: usize = 8;

/// A sentence of known words that was not accepted.
#[derive(Clone, Copy)]
pub struct Unaccepted<'a> {
    pub grammar: &'a Grammar,
    pub lattice: &'a Lattice,
    /// The category that it was to have, or empty for a sentence.
    pub asked: &'a [Cat],
    pub pruning: &'a Pruning,
    pub answer: Answer,
    pub cancel: &'a Cancel,
}

/// Why a sentence has no derivation.
pub struct Explanation {
    /// The code of the diagnostic.
    pub code: Code,
    pub message: String,
    /// It may be empty.
    pub detail: String,
    /// Whether a filter rules it out.
    pub is_filtered: bool,
    /// Under `calculus axiomatic`: the piece that cannot continue the sentence, and what was expected.
    pub stuck: Option<(u32, String)>,
    pub clashes: Clashes,
    /// That a coordinator lacks the clause that would join its conjuncts.
    pub missing_clause: Option<String>,
    pub medial_gap: Option<structure::MedialGap>,
    /// Under `calculus typelogical`: where a proof got stuck.
    pub impasse: Option<String>,
    /// The lower-case word with which it would parse.
    pub hidden_word: Option<String>,
    /// Why the rejection is no proof, where it is not.
    pub caveat: Option<&'static str>,
    /// Under `selection strict`: why a reading that it would have had is dropped.
    pub sort_clash: Option<String>,
}

impl Unaccepted<'_> {
    /// `None` if the search gave up and no filter knows better.
    pub fn explain(self) -> Option<Explanation> {
        let Unaccepted { grammar, lattice, asked, pruning, answer, cancel } = self;
        let status = answer.status;
        let goals = if asked.is_empty() { &grammar.settings.starts } else { asked };
        let filtered =
            pruning.fault.as_ref().map(|fault| filters::reason(grammar, lattice, fault, asked));
        let is_filtered = filtered.is_some();
        let is_rejected = status == Status::Rejected;
        if !is_filtered && !is_rejected {
            return None;
        }
        let caveat = if is_filtered { None } else { caveat(answer) };
        let sort_clash =
            if is_filtered { None } else { sort_clash(grammar, lattice, goals, cancel) };
        let is_rejected = is_rejected && sort_clash.is_none();
        let Reason { code, message, detail } = filtered.unwrap_or_else(|| {
            let message = if sort_clash.is_some() {
                "the sorts clash in every reading of this sentence"
            } else if caveat.is_some() {
                "no derivation of this sentence was found"
            } else {
                "this sentence has no derivation"
            };
            Reason { code: Code::NoDerivation, message: message.into(), detail: String::new() }
        });
        let hidden_word =
            if is_rejected { hidden_word(grammar, lattice, goals, cancel) } else { None };
        let may_clash = is_rejected && !is_filtered && hidden_word.is_none();
        let clashes = if may_clash {
            clash::find(grammar, lattice, goals, cancel)
        } else {
            Clashes::default()
        };
        let stuck = if is_rejected { stuck(grammar, lattice, goals, cancel) } else { None };
        let missing_clause = if may_clash && clashes.fewest.is_empty() {
            missing_clause(grammar, lattice, goals, cancel)
        } else {
            None
        };
        let is_structural =
            is_rejected && clashes.fewest.is_empty() && code != Code::UnbalancedSentence;
        Some(Explanation {
            medial_gap: is_structural
                .then(|| structure::medial_gap(grammar, lattice, goals, cancel))
                .flatten(),
            impasse: is_structural
                .then(|| structure::stuck_structure(grammar, lattice, goals, cancel))
                .flatten(),
            missing_clause,
            code,
            message,
            detail,
            is_filtered,
            stuck,
            clashes,
            hidden_word,
            caveat,
            sort_clash,
        })
    }
}

/// Why the best derivation of a sentence is no reading, if it has one.
fn sort_clash(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    cancel: &Cancel,
) -> Option<String> {
    let ontology = grammar.settings.selection.as_ref()?;
    let mut parser = Parser::new(grammar).with_cancel(cancel);
    let mut parse = parser.parse_lattice(lattice.clone(), goals);
    let meaning = (parse.status() == Status::Accepted).then(|| parse.meaning(0))??;
    crate::typing::sort_clash(ontology, &meaning)
}

impl Explanation {
    pub fn about_hidden_word(&self) -> Option<String> {
        let said = |word| {
            format!(
                "it would parse with `{word}`, which the capitalised word hides: a word that the lexicon has as it is typed is not tried in lower case"
            )
        };
        self.hidden_word.as_ref().map(said)
    }

    /// All that matters most, on one line.
    pub fn line(&self) -> String {
        let stuck = self.stuck.as_ref().map(|(_, reason)| reason.clone());
        if !self.is_filtered {
            let cause = self
                .sort_clash
                .clone()
                .or_else(|| self.about_hidden_word())
                .or_else(|| self.clashes.line())
                .or(self.missing_clause.clone())
                .or(self.medial_gap.as_ref().map(structure::MedialGap::note))
                .or(self.impasse.clone())
                .or(stuck);
            return match (cause, self.caveat) {
                (Some(cause), Some(caveat)) => format!("{cause}; {caveat}"),
                (Some(cause), None) => cause,
                (None, Some(caveat)) => format!("no derivation was found; {caveat}"),
                (None, None) => "no filter rules it out, but no assignment has a derivation".into(),
            };
        }
        let parts = [self.message.clone(), self.detail.clone()]
            .into_iter()
            .chain(stuck)
            .chain(self.about_hidden_word());
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
    }
}

/// Under `calculus axiomatic`: the first piece that cannot continue the sentence, and what was expected.
pub fn stuck(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    cancel: &Cancel,
) -> Option<(u32, String)> {
    if grammar.calculus() != Calculus::Axiomatic {
        return None;
    }
    let stuck = Incremental::towards(grammar, goals, cancel).stuck(lattice)?;
    let expected: Vec<String> =
        stuck.expected.iter().take(EXPECTED_SHOWN).map(|cat| article(cat)).collect();
    let expected =
        if expected.is_empty() { "nothing more".into() } else { listed(&expected, "or") };
    let reason = match lattice.pieces.get(stuck.at as usize) {
        Some(_) => format!(
            "`{}` cannot continue the sentence: expected {expected}",
            lattice.piece(stuck.at as usize)
        ),
        None => format!("the sentence ends too early: expected {expected}"),
    };
    Some((stuck.at, reason))
}

/// An edge of the first word, which an opening quote may come before.
pub(crate) fn first_word(lattice: &Lattice) -> Option<&Edge> {
    lattice
        .edges
        .iter()
        .find(|edge| lattice.word(edge).starts_with(char::is_alphabetic))
        .filter(|edge| edge.start <= 1)
}

/// The lower-case word that a capitalised first word hides, if the sentence parses with that.
pub(crate) fn hidden_word(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    cancel: &Cancel,
) -> Option<String> {
    let first = first_word(lattice)?;
    let mut parser = Parser::new(grammar).with_budget(BUDGET).with_cancel(cancel);
    uncapitalised(lattice.word(first)).into_iter().find(|lower| {
        let edges: Vec<Edge> = grammar
            .entries(lower)
            .into_iter()
            .map(|entry| Edge { entry, ..first.clone() })
            .collect();
        !edges.is_empty()
            && parser.parse_lattice(lattice.with(edges), goals).status() == Status::Accepted
    })
}

/// What to say if the sentence parses once a coordinator joins anything.
fn missing_clause(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    cancel: &Cancel,
) -> Option<String> {
    let has_clauses = |edge: &&Edge| grammar.cats.clauses(edge.entry.cat).next().is_some();
    let word = lattice.word(lattice.edges.iter().find(has_clauses)?);
    let plain = lattice
        .edges
        .iter()
        .filter(has_clauses)
        .map(|edge| Edge { entry: Cat::COORDINATOR.into(), ..*edge });
    let mut parser = Parser::new(grammar).with_budget(BUDGET).with_cancel(cancel);
    let is_mended = parser.parse_lattice(lattice.with(plain.collect::<Vec<_>>()), goals).status()
        == Status::Accepted;
    is_mended.then(|| {
        format!(
            "`{word}` has no clause for what it joins here; a last clause `?X` joins anything else"
        )
    })
}

/// Why a search did not finish.
pub fn gave_up(parse: &Parse) -> String {
    if parse.answer().stopped == Some(Stop::Length) {
        let (most, scope) = match parse.lattice().is_too_long() {
            true => (limits::SENTENCE_LENGTH, ""),
            false => (limits::REORDERED_LENGTH, " under these postulates and connectives"),
        };
        format!("the sentence has more than {most} words, which is the limit{scope}")
    } else if parse.status() == Status::Accepted && parse.answer().is_complete() {
        let readings = MEANINGS_SEARCHED;
        let steps = limits::REDUCTION_STEPS;
        format!(
            "it has more than {readings} readings, or a meaning that takes more than {steps} steps to reduce"
        )
    } else if parse.answer().stopped == Some(Stop::Size) {
        let size = limits::DERIVED_SIZE;
        let depth = limits::DERIVED_DEPTH;
        format!(
            "a category or a proof grew past {size} parts or a depth of {depth}, which is the limit"
        )
    } else if parse.answer().stopped == Some(Stop::Memory) {
        "the search has as many constituents as it may keep".into()
    } else if parse.answer().stopped.is_none() {
        "application alone derives it, but the Lambek calculus found no proof, so its readings are not counted".into()
    } else {
        "the search ran out of budget; `cgc parse` or `cgc test` with a larger --budget may settle it".into()
    }
}

/// Why a rejection is no proof, where it is not.
pub fn caveat(answer: Answer) -> Option<&'static str> {
    Some(match answer.caveat? {
        Caveat::SomeShapes => {
            "in the Lambek calculus, variables and coordinators are tried only with the shapes that the sentence suggests"
        }
        Caveat::SomeReadings => "the sorts of only the first 10,000 readings were checked",
        Caveat::ApplicationAlone => {
            "only application was tried, as the sentence has a `$`, a set or a slash mark that only CCG knows"
        }
    })
}

fn words<'a>(derivation: &'a Derivation, found: &mut Vec<&'a str>) {
    found.extend(derivation.word.as_deref());
    for child in &derivation.children {
        words(child, found);
    }
}

/// A derivation on one line: `[s John [np\s likes Mary]]`.
pub(crate) fn bracketed(derivation: &Derivation) -> String {
    let parts: Vec<String> =
        derivation.children.iter().map(bracketed).filter(|part| !part.is_empty()).collect();
    match &derivation.word {
        Some(word) => word.clone(),
        None if parts.is_empty() => String::new(),
        None => format!("[{} {}]", derivation.category, parts.join(" ")),
    }
}

/// What the words of a rejected sentence are, if its `pieces` are one.
pub fn sole_piece(pieces: &[Derivation]) -> Option<String> {
    match pieces {
        [only] if only.rule != cgc_engine::internal::Inference::Gap => {
            Some(format!("the whole string is {}", article(&only.category)))
        }
        _ => None,
    }
}

/// A constituent as `[np the dog]`.
pub(crate) fn piece(derivation: &Derivation) -> String {
    let mut found = Vec::new();
    words(derivation, &mut found);
    format!("[{} {}]", derivation.category, found.join(" "))
}
