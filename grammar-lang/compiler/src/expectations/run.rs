//! Running a grammar's tests.

pub use crate::expectations::verdict::Verdict;
pub use crate::lowering::expectation::Test;

use crate::analysis::Analysis;
use crate::expectations::verdict::judge;
use crate::expectations::{diagnose, paraphrases};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use crate::terms;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Count, Method, Parse, Parser, Plan, Status};

/// By how many the quick counts that fail may outnumber the others before a run stops trying them.
/// Under a treebank's grammar most fail, and each costs ten times the search for a verdict.
const MOST_FAILED_COUNTS: u32 = 50;

#[derive(Clone)]
pub struct Outcome {
    pub verdict: Verdict,
    pub status: Status,
    pub count: Count,
    /// Why it failed, even if the file allows that code.
    pub diagnostic: Option<Diagnostic>,
    /// Diagnostics on the lexicon that have the cause for which it failed or was skipped, reworded to name it.
    amended: Vec<Diagnostic>,
}

impl Outcome {
    pub(crate) fn amend(&mut self, warnings: Vec<Diagnostic>) {
        self.amended = warnings;
    }

    pub fn has_failed(&self) -> bool {
        !matches!(self.verdict, Verdict::Passed | Verdict::Skipped)
    }
}

/// Whether an error elsewhere may be what decides this test.
fn is_tainted(analysis: &Analysis, test: &Test, lattice: &Lattice) -> bool {
    let broken = |word: &str| {
        let faulty_term =
            |place: Place| terms::read(analysis.files[place.file].text(), place).is_err();
        analysis.names.tainted.contains(word)
            || analysis.lexicon.sites_listing(word).any(|origin| origin.site.cat.is_none())
            || analysis
                .lexicon
                .entries_of(word)
                .iter()
                .any(|each| each.origin.site.term().is_some_and(faulty_term))
    };
    let length = lattice.length();
    let longest = analysis.grammar.lexicon.longest().max(8) as u32;
    let words = (0..length).flat_map(|start| {
        (start + 1..=length.min(start + longest)).map(move |end| lattice.text(start, end))
    });
    test.broken
        || analysis.names.unsettled
        || words.into_iter().any(|word| broken(word) || broken(&word.to_lowercase()))
}

/// Runs tests one by one.
pub struct Runner<'a> {
    analysis: &'a Analysis,
    parser: Parser<'a>,
    budget: u64,
    cancel: Cancel,
    sound: bool,
    /// By how many the quick counts that failed have lately outnumbered the others.
    failed_counts: u32,
}

impl<'a> Runner<'a> {
    pub fn new(analysis: &'a Analysis, budget: u64, cancel: &Cancel) -> Runner<'a> {
        let parser = Parser::new(&analysis.grammar).with_budget(budget).with_cancel(cancel);
        Runner {
            analysis,
            parser,
            budget,
            cancel: cancel.clone(),
            sound: !analysis.has_errors(),
            failed_counts: 0,
        }
    }

    pub fn parse(&mut self, test: &Test) -> Parse<'_, 'a> {
        self.parser.parse_as(&test.sentence, test.goals(&self.analysis.grammar))
    }

    /// As [`parse`](Self::parse), but with just the best reading where counting would be slow.
    pub fn decide(&mut self, test: &Test) -> Parse<'_, 'a> {
        self.parser.follow(Plan::Decide, &test.sentence, test.goals(&self.analysis.grammar))
    }

    /// The verdict alone, with no search for the cause of a failure.
    pub fn passes(&mut self, test: &Test) -> bool {
        judge(test, &mut self.parse(test)) == Verdict::Passed
    }

    pub fn run(&mut self, test: &Test) -> Outcome {
        let analysis = self.analysis;
        if !self.sound
            && is_tainted(analysis, test, &Lattice::new(&analysis.grammar, &test.sentence))
        {
            return Outcome {
                verdict: Verdict::Skipped,
                status: Status::GaveUp,
                count: Count::Unknown,
                diagnostic: None,
                amended: Vec::new(),
            };
        }
        let goals = test.goals(&analysis.grammar);
        // A test that states no count needs one derivation, and `means` may need any.
        let needs_all = !test.accept
            || test.readings.is_some()
            || test.means.iter().any(|each| !each.is_preferred);
        let plan = if needs_all {
            Plan::Usual
        } else if self.failed_counts < MOST_FAILED_COUNTS {
            Plan::Decide
        } else {
            Plan::Verdict
        };
        let mut parse = self.parser.follow(plan, &test.sentence, goals);
        if plan == Plan::Decide {
            self.failed_counts = match parse.answer().by {
                Method::BestFirst => self.failed_counts + 1,
                Method::Full | Method::Ab => self.failed_counts.saturating_sub(1),
            };
        }
        let verdict = judge(test, &mut parse);
        let status = parse.status();
        let count = parse.count();
        if verdict == Verdict::Passed
            && test.paraphrases.is_some()
            && let Some(meaning) =
                test.means.first().map(|meant| meant.term.clone()).or_else(|| parse.meaning(0))
            && let Some(fault) =
                paraphrases::check(analysis, test, &meaning, (self.budget, &self.cancel))
        {
            let verdict = if fault.code == Code::GaveUp {
                Verdict::GaveUp
            } else {
                Verdict::WrongParaphrases
            };
            return Outcome {
                verdict,
                status,
                count,
                diagnostic: Some(fault),
                amended: Vec::new(),
            };
        }
        let diagnostic =
            diagnose::Failure { analysis, test, budget: self.budget, cancel: &self.cancel }
                .diagnose(&verdict, parse);
        Outcome { verdict, status, count, diagnostic, amended: Vec::new() }
    }
}

/// The outcome of each test, in order. After `cancel` they are worthless.
pub fn run(analysis: &Analysis, cancel: &Cancel) -> Vec<Outcome> {
    let mut runner = Runner::new(analysis, DEFAULT_BUDGET, cancel);
    analysis.tests.iter().map(|test| runner.run(test)).collect()
}

/// The diagnostics of the lexicon and of `outcomes` that the files do not allow, in order of place.
pub fn all_diagnostics<'a>(analysis: &'a Analysis, outcomes: &'a [Outcome]) -> Vec<&'a Diagnostic> {
    let of_tests = outcomes
        .iter()
        .filter_map(|outcome| outcome.diagnostic.as_ref())
        .filter(|found| !analysis.is_allowed(found));
    let amended: Vec<&Diagnostic> = outcomes.iter().flat_map(|outcome| &outcome.amended).collect();
    let of_lexicon = analysis.diagnostics.iter().map(|found| {
        let is_same = |other: &&Diagnostic| (other.place, other.code) == (found.place, found.code);
        amended.iter().copied().find(is_same).unwrap_or(found)
    });
    let mut all: Vec<&Diagnostic> = of_lexicon.chain(of_tests).collect();
    all.sort_by_key(|diagnostic| (diagnostic.place, diagnostic.code));
    all
}
