//! `cgc/trySentence`: the readings of a sentence, or why it has none.

use super::phrase::{Kept, Keyword, Phrase, Supposed};
use super::problem::Problem;
use super::steps::{self, Step};
use crate::snapshot::View;
use cgc_compiler::internal::expectations::run::{Runner, Verdict};
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_engine::internal::{Parse, Status};
use cgc_ide::testing::Standing;
use cgc_ide::verdict;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

/// The readings that are sent unless more are asked for. These do not wait for a slow count.
const FIRST_READINGS: usize = 5;
/// No further reading is sent once this many steps have been.
const MOST_STEPS: usize = 100_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    asked: Asked,
    /// How many readings to send.
    most: Option<usize>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Asked {
    /// Anywhere on the line of a test.
    Test {
        position: Position,
    },
    Phrase(Phrase),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Trial {
    #[serde(flatten)]
    phrase: Phrase,
    calculus: &'static str,
    /// As `cgc parse` names it, or `unreadable` if the goal is no category.
    status: &'static str,
    /// In decimal; `None` if the readings could not be counted.
    count: Option<String>,
    is_upper_bound: bool,
    /// Why the calculus may have derivations that no search looked at.
    caveat: Option<&'static str>,
    /// Best first.
    readings: Vec<Reading>,
    has_more: bool,
    /// The largest pieces, if there is no reading.
    pieces: Vec<Step>,
    problem: Option<Problem>,
    /// The test that the grammar has of it.
    kept: Option<Keyword>,
    /// How that test ends.
    verdict: Option<Standing>,
}

#[derive(Serialize)]
struct Reading {
    meaning: Option<String>,
    score: Option<String>,
    steps: Vec<Step>,
}

/// Nothing if a position is asked about, and its line has no test.
pub fn run(view: View, params: &Params) -> Option<Trial> {
    let (phrase, written) = match &params.asked {
        Asked::Phrase(phrase) => (phrase.clone(), None),
        Asked::Test { position } => {
            let (number, test) = view.test_on_line(*position)?;
            (Phrase::read(view.analysis().text(test.statement))?, Some((number, test)))
        }
    };
    let supposed = phrase.suppose(view);
    let mut trial = Trial {
        phrase,
        calculus: view.analysis().grammar.calculus().name(),
        status: "unreadable",
        count: None,
        is_upper_bound: false,
        caveat: None,
        readings: Vec::new(),
        has_more: false,
        pieces: Vec::new(),
        problem: None,
        kept: None,
        verdict: None,
    };
    match supposed {
        Ok(supposed) => {
            let status = trial.parse(view, &supposed, params.most.unwrap_or(FIRST_READINGS));
            let tests = written.map_or_else(|| supposed.kept(view), |test| vec![test]);
            if let Some(kept) = Kept::of(view, &tests) {
                trial.kept = Some(kept.keyword);
                trial.verdict = Some(kept.standing);
                trial.problem = failure(view, &kept);
            }
            if trial.problem.is_none() && status != Status::Accepted {
                trial.problem = explanation(view, &supposed);
            }
        }
        Err(message) => trial.problem = Some(Problem::plain(message)),
    }
    Some(trial)
}

impl Trial {
    fn parse(&mut self, view: View, supposed: &Supposed, most: usize) -> Status {
        let mut runner = Runner::new(&supposed.analysis, DEFAULT_BUDGET, view.cancel);
        let is_hurried = most <= FIRST_READINGS;
        let test = supposed.test();
        let mut parse = if is_hurried { runner.decide(test) } else { runner.parse(test) };
        parse.show_for_people();
        let verdict::Verdict { status, readings, is_upper_bound, caveat, .. } =
            verdict::Verdict::of(&mut parse);
        self.status = status.name();
        self.count = readings;
        self.is_upper_bound = is_upper_bound;
        self.caveat = caveat;
        if status != Status::Accepted {
            self.pieces = steps::of(view, &parse.pieces(), &[]);
            return status;
        }

        let available = parse.available();
        let mut sent = 0;
        for number in 0..available.min(most as u128) {
            let reading = reading(view, &mut parse, number);
            sent += reading.steps.len();
            self.readings.push(reading);
            if sent > MOST_STEPS || view.cancel.is_cancelled() {
                return status;
            }
        }
        self.has_more = available > most as u128 || (is_hurried && self.count.is_none());
        status
    }
}

fn reading(view: View, parse: &mut Parse, number: u128) -> Reading {
    let derivation = parse.derivation(number, true);
    let edges = parse.edges_of_reading(number);
    let entries =
        Vec::from_iter(edges.iter().map(|&edge| parse.lattice().edges[edge].entry.clone()));
    Reading {
        meaning: parse.meaning(number).map(|term| term.for_people()),
        score: derivation.score.map(|score| score.to_string()),
        steps: steps::of(view, &[derivation], &entries),
    }
}

/// Why a test of the grammar fails, if it does.
fn failure(view: View, kept: &Kept) -> Option<Problem> {
    match kept.standing {
        Standing::Passed => None,
        Standing::Failed => Some(Problem::of(view.snapshot, kept.outcome.diagnostic.as_ref()?)),
        Standing::Errored => Some(Problem::of_errors(
            view.snapshot,
            "the grammar has an error, so its tests cannot run",
        )),
    }
}

/// Why the sentence has no derivation.
fn explanation(view: View, supposed: &Supposed) -> Option<Problem> {
    let outcome = Runner::new(&supposed.analysis, DEFAULT_BUDGET, view.cancel).run(supposed.test());
    match outcome.verdict {
        Verdict::Skipped => {
            let message = "the grammar has an error that may bear on this sentence";
            Some(Problem::of_errors(view.snapshot, message))
        }
        _ => Some(Problem::of(view.snapshot, &outcome.diagnostic?)),
    }
}
