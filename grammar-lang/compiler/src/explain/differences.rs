//! The choices that tell a sentence's readings apart.
//!
//! Each reading is reduced to what it says of each word: the entry, and the phrases that the word
//! takes. Those are read off its skeleton, the meaning that it has if every word stands for itself.
//! A word is a choice if readings that no earlier choice tells apart say different things of it.

use crate::report::wording::abridged;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Categories;
use cgc_core::internal::meaning::{Form, Term};
use cgc_core::internal::text::{counted, listed};
use cgc_engine::internal::Parse;
use cgc_engine::internal::lattice::{Edge, Lattice};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// How many readings are compared. Of more, this many are taken at even steps.
const COMPARED: u128 = 1_000;
/// How many choices are told, and how many options of each.
const CHOICES: usize = 3;
const OPTIONS: usize = 4;

pub struct Alternative {
    pub text: String,
    /// How many of the compared readings have it.
    pub readings: usize,
    /// That of the first of them, if the words have terms.
    pub meaning: Option<String>,
    /// For a choice of entry: the edge of the lattice.
    pub edge: Option<usize>,
}

pub struct Choice {
    /// Such as "the entry for `buy`".
    pub about: String,
    pub alternatives: Vec<Alternative>,
    /// How many further alternatives there are.
    pub more: usize,
}

pub struct Differences {
    pub choices: Vec<Choice>,
    pub compared: usize,
    /// Whether every reading was compared.
    pub is_whole: bool,
    pub has_one_meaning: bool,
    /// Whether the choices tell every two of the compared readings apart.
    are_enough: bool,
}

/// Some of the sentence's pieces.
type Stretch = (u32, u32);

/// What a reading says of the word that starts at some piece.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Says {
    Entry(usize),
    Takes(Vec<Stretch>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Question {
    Entry(u32),
    Takes(u32),
}

/// Notes what each word in `term` takes, and gives the stretch that its words cover.
fn attachments(
    term: &Term,
    cats: &Categories,
    lattice: &Lattice,
    said: &mut BTreeMap<Question, Says>,
) -> Option<Stretch> {
    let mut head = term;
    let mut taken = Vec::new();
    while let Form::App(function, argument) = head.form() {
        taken.extend(attachments(argument, cats, lattice, said));
        head = function;
    }
    let own = match head.form() {
        Form::Lam(_, body) => attachments(body, cats, lattice, said),
        Form::Const(name) => {
            name.parse().ok().and_then(|edge: usize| lattice.edges.get(edge)).map(|edge| {
                // What a modifier takes after the phrase that it modifies is that phrase's business.
                let modified = cats
                    .spine(edge.entry.cat)
                    .position(|f| cats.shape(f.result) == cats.shape(f.arg));
                let own =
                    taken.iter().rev().copied().take(modified.map_or(usize::MAX, |at| at + 1));
                said.entry(Question::Takes(edge.start))
                    .or_insert_with(|| Says::Takes(own.collect()));
                (edge.start, edge.end)
            })
        }
        _ => None,
    };
    taken.into_iter().chain(own).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// For each reading, a number that it shares with those that `groups` and `question` do not tell from it.
fn split(
    groups: &[usize],
    readings: &[BTreeMap<Question, Says>],
    question: Question,
) -> (usize, Vec<usize>) {
    let mut numbers = FxHashMap::default();
    let mut number = |key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    let finer = groups
        .iter()
        .zip(readings)
        .map(|(&group, said)| number((group, said.get(&question))))
        .collect();
    (numbers.len(), finer)
}

impl Differences {
    /// `None` unless `parse` has several readings.
    pub fn of(grammar: &Grammar, parse: &mut Parse) -> Option<Differences> {
        let available = parse.available();
        let lattice = parse.lattice().clone();
        if available < 2 {
            return None;
        }
        let compared = available.min(COMPARED);
        // An odd step does not keep to one side of a choice between two.
        let step = (available / compared - 1) | 1;
        let ranks: Vec<u128> = (0..compared).map(|at| at * step).collect();
        let mut readings = Vec::new();
        for &rank in &ranks {
            let edges = parse.edges_of_reading(rank).into_iter();
            let mut said: BTreeMap<_, _> = edges
                .map(|edge| (Question::Entry(lattice.edges[edge].start), Says::Entry(edge)))
                .collect();
            if let Some(term) = parse.skeleton(rank) {
                attachments(&term, &grammar.cats, &lattice, &mut said);
            }
            readings.push(said);
        }
        let mut questions: Vec<Question> =
            readings.iter().flat_map(|said| said.keys().copied()).collect();
        questions.sort();
        questions.dedup();

        let mut count = 1;
        let mut groups = vec![0; readings.len()];
        let mut choices = Vec::new();
        while choices.len() < CHOICES {
            let splits =
                questions.iter().map(|&question| (question, split(&groups, &readings, question)));
            // An entry comes before an attachment, which it often decides. Of equals the last word is the one that attaches.
            let arity = |question| {
                if let Some(Says::Takes(taken)) = readings[0].get(&question) {
                    taken.len()
                } else {
                    0
                }
            };
            let best = splits.filter(|(_, (finer, _))| *finer > count).max_by_key(
                |&(question, (finer, _))| {
                    (matches!(question, Question::Entry(_)), finer, arity(question))
                },
            );
            let Some((question, finer)) = best else { break };
            (count, groups) = finer;
            choices.push(choice(grammar, parse, question, &ranks, &readings));
        }
        let is_whole = compared == available && parse.answer().is_complete();
        let meanings: Option<FxHashSet<_>> = ranks
            .iter()
            .map(|&rank| parse.meaning(rank).map(|term| parse.equivalence().key(&term)))
            .collect();
        let has_one_meaning = is_whole && meanings.is_some_and(|meanings| meanings.len() == 1);
        Some(Differences {
            choices,
            compared: ranks.len(),
            is_whole,
            has_one_meaning,
            are_enough: count == ranks.len(),
        })
    }

    /// A heading, and then a line for each alternative of each choice.
    pub fn lines(&self) -> Vec<String> {
        let about: Vec<String> = self.choices.iter().map(|choice| choice.about.clone()).collect();
        let same = if self.has_one_meaning { "have one meaning, and " } else { "" };
        let how = if about.is_empty() {
            "in their rules, not in their entries or in what takes what".into()
        } else if self.are_enough && self.is_whole {
            format!("only in {}", listed(&about, "and"))
        } else {
            format!("in {}, among other things", listed(&about, "and"))
        };
        let mut lines = vec![format!("the readings {same}differ {how}")];
        for choice in &self.choices {
            for Alternative { text, readings, meaning, .. } in &choice.alternatives {
                let share = if self.is_whole {
                    counted(readings, "reading")
                } else {
                    format!("{readings} of {} readings tried", self.compared)
                };
                let verb = if *readings == 1 { "meaning" } else { "one meaning" };
                let meaning = match meaning {
                    Some(term) if !self.has_one_meaning => format!(", {verb} `{}`", abridged(term)),
                    _ => String::new(),
                };
                lines.push(format!("{text} in {share}{meaning}"));
            }
            if choice.more > 0 {
                lines.push(format!("… and {} more for {}", choice.more, choice.about));
            }
        }
        lines
    }
}

fn choice(
    grammar: &Grammar,
    parse: &mut Parse,
    question: Question,
    ranks: &[u128],
    readings: &[BTreeMap<Question, Says>],
) -> Choice {
    let (Question::Entry(start) | Question::Takes(start)) = question;
    let lattice = parse.lattice().clone();
    let entry_at = |said: &BTreeMap<Question, Says>| {
        if let Some(Says::Entry(edge)) = said.get(&Question::Entry(start)) {
            Some(&lattice.edges[*edge])
        } else {
            None
        }
    };
    let word = readings.iter().find_map(entry_at).map_or("", |edge| lattice.word(edge));
    let has_terms = lattice.edges.iter().any(|edge| edge.entry.meaning.is_some());
    // Each with its first reading and its count.
    let mut options: Vec<(Option<&Says>, u128, usize)> = Vec::new();
    for (&rank, says) in ranks.iter().zip(readings.iter().map(|said| said.get(&question))) {
        match options.iter_mut().find(|(known, ..)| *known == says) {
            Some((.., count)) => *count += 1,
            None => options.push((says, rank, 1)),
        }
    }
    let mut alternatives = Vec::new();
    for &(says, first, readings) in options.iter().take(OPTIONS) {
        let (text, edge) = match says {
            Some(&Says::Entry(at)) => {
                let edge = &lattice.edges[at];
                let is_twin =
                    |other: &&Edge| (other.start, other.entry.cat) == (edge.start, edge.entry.cat);
                let has_twin = lattice.edges.iter().filter(is_twin).count() > 1;
                let term = match &edge.entry.meaning {
                    Some(term) if has_twin => format!(" {{ {} }}", abridged(term)),
                    _ => String::new(),
                };
                (
                    format!("`{} : {}{term}`", lattice.word(edge), grammar.print(edge.entry.cat)),
                    Some(at),
                )
            }
            Some(Says::Takes(taken)) if !taken.is_empty() => {
                let phrases: Vec<String> = taken
                    .iter()
                    .map(|&(start, end)| format!("\"{}\"", abridged(lattice.text(start, end))))
                    .collect();
                (format!("`{word}` takes {}", listed(&phrases, "and")), None)
            }
            Some(Says::Takes(_)) => (format!("`{word}` takes nothing"), None),
            None => (format!("`{}` is part of a longer word", lattice.piece(start as usize)), None),
        };
        let meaning = if has_terms { parse.meaning(first) } else { None };
        let meaning = meaning.map(|term| term.to_string());
        alternatives.push(Alternative { text, readings, meaning, edge });
    }
    let about = match question {
        Question::Entry(_) => format!("the entry for `{word}`"),
        Question::Takes(_) => format!("what `{word}` takes"),
    };
    Choice { about, alternatives, more: options.len().saturating_sub(OPTIONS) }
}
