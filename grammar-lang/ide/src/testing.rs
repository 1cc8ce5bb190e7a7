//! Running a grammar's tests, and which entries they use.

use crate::diagnostics::{Location, Record};
use crate::json;
use cgc_compiler::internal::expectations::coverage;
use cgc_compiler::internal::expectations::run::{Outcome, Runner, Test};
use cgc_compiler::internal::{Analysis, Place, repair};
use cgc_core::internal::category::Cat;
use cgc_core::internal::text::spelled;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Status};
use serde::Serialize;

/// The outcome of each test, with repairs for those that fail. `progress` is told how many have run.
pub fn run(
    analysis: &Analysis,
    budget: u64,
    cancel: &Cancel,
    progress: impl Fn(usize),
) -> Vec<Outcome> {
    let mut runner = Runner::new(analysis, budget, cancel);
    let mut outcomes = Vec::with_capacity(analysis.tests.len());
    for test in &analysis.tests {
        progress(outcomes.len());
        outcomes.push(runner.run(test));
    }
    repair::suggest(analysis, &mut outcomes, cancel);
    outcomes
}

/// What may be shown beside a test, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Passed,
    Failed,
    /// The grammar has an error, and `cgc test` would run none of its tests.
    Errored,
}

impl Standing {
    pub fn of(analysis: &Analysis, outcome: &Outcome) -> Standing {
        if analysis.has_errors() {
            Standing::Errored
        } else if outcome.has_failed() {
            Standing::Failed
        } else {
            Standing::Passed
        }
    }
}

/// The tests of this sentence as one of `goals`, each with its number. A test may have written it
/// with another capital or a full stop, where the grammar reads those as the same words.
pub fn tests_of<'a>(
    analysis: &'a Analysis,
    sentence: &str,
    goals: &[Cat],
) -> Vec<(usize, &'a Test)> {
    let grammar = &analysis.grammar;
    let own = Lattice::new(grammar, sentence);
    let words = own.token_texts();
    let is_same = |test: &Test| {
        test.goals(grammar) == goals && Lattice::new(grammar, &test.sentence).token_texts() == words
    };
    analysis.tests.iter().enumerate().filter(|(_, test)| is_same(test)).collect()
}

/// How one test ended.
#[derive(Serialize)]
pub struct TestResult {
    /// `accept` or `reject`.
    pub kind: &'static str,
    pub sentence: String,
    pub passed: bool,
    #[serde(serialize_with = "json::status")]
    pub status: Status,
    pub readings: Option<String>,
    pub diagnostic: Option<Record>,
    #[serde(rename = "upper_bound", skip_serializing_if = "json::is_false")]
    pub is_upper_bound: bool,
    #[serde(flatten)]
    pub location: Location,
}

impl TestResult {
    pub fn of(analysis: &Analysis, test: &Test, outcome: &Outcome) -> TestResult {
        TestResult {
            kind: if test.accept { "accept" } else { "reject" },
            sentence: test.sentence.clone(),
            passed: !outcome.has_failed(),
            status: outcome.status,
            readings: outcome.count.digits(),
            diagnostic: outcome.diagnostic.as_ref().map(|found| Record::of(analysis, found)),
            is_upper_bound: outcome.count.is_bound(),
            location: Location::of(analysis, test.statement),
        }
    }
}

pub struct Coverage {
    /// How many entries some derivation of an accepted test uses.
    pub used: usize,
    /// The others, in the order of the source.
    pub unused: Vec<UnusedEntry>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename = "unused")]
pub struct UnusedEntry {
    pub word: String,
    pub category: String,
    /// That of the category.
    #[serde(flatten)]
    pub location: Location,
    /// As a grammar would have it: `form : category`.
    #[serde(skip)]
    pub written: String,
    /// The word, stem or pattern that it comes from.
    #[serde(skip)]
    pub stem: Place,
}

/// What `tests` use of the grammar of `analysis`.
pub fn coverage<'a>(
    analysis: &'a Analysis,
    tests: impl IntoIterator<Item = &'a Test>,
    budget: u64,
    cancel: &Cancel,
) -> Coverage {
    let found = coverage::of(analysis, tests, &mut Runner::new(analysis, budget, cancel));
    let unused = found.unused.into_iter().map(|each| {
        let place = each.origin.site.category();
        let category = analysis.printer(place.file, &analysis.grammar.cats).print(each.entry.cat);
        let form = if each.origin.is_pattern() { each.word.into() } else { spelled(each.word) };
        UnusedEntry {
            word: each.word.into(),
            written: format!("{form} : {category}"),
            category,
            location: Location::of(analysis, place),
            stem: each.origin.stem,
        }
    });
    Coverage { used: found.used, unused: unused.collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: &str = "atoms s\nyes : s\nno : s\naccept \"yes\"\naccept \"no\"\nreject \"no\"\n";

    #[test]
    fn a_failing_test_has_its_diagnostic_and_its_place() {
        let analysis = crate::analysed(SOURCE);
        let outcomes = run(&analysis, 1 << 20, &Cancel::default(), |_| {});
        let result = TestResult::of(&analysis, &analysis.tests[2], &outcomes[2]);
        assert!(!result.passed && result.diagnostic.is_some());
        assert_eq!(result.location.to_string(), "g.cg:6:1");
    }

    #[test]
    fn no_test_of_a_grammar_with_an_error_passes() {
        let analysis = crate::analysed(&format!("{SOURCE}fox : nn\n"));
        let outcomes = run(&analysis, 1 << 20, &Cancel::default(), |_| {});
        assert_eq!(Standing::of(&analysis, &outcomes[0]), Standing::Errored);
    }

    #[test]
    fn a_test_is_found_by_the_words_that_the_grammar_reads() {
        let found = |source: &str| {
            let analysis = crate::analysed(source);
            tests_of(&analysis, " Yes.", &analysis.grammar.settings.starts).len()
        };
        assert_eq!(found(SOURCE), 1);
        assert_eq!(found(&format!("{SOURCE}Yes : s\n")), 0);
        assert_eq!(found(&format!("{SOURCE}\".\" : s\\s\n")), 0);
    }

    #[test]
    fn coverage_is_that_of_the_chosen_tests() {
        let analysis = crate::analysed(SOURCE);
        let of = |tests| coverage(&analysis, tests, 1 << 20, &Cancel::default());
        assert!(of(&analysis.tests[..]).unused.is_empty());
        assert_eq!(of(&analysis.tests[..1]).unused[0].written, "no : s");
    }
}
