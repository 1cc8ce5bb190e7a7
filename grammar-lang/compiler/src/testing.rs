//! A grammar's `accept` and `reject` tests: reading them and judging them.

use crate::checks::terms;
use crate::resolve::{Origin, Resolver};
use crate::{Analysis, Diagnostic, Place, failure};
use cgc_core::Grammar;
use cgc_core::category::Cat;
use cgc_core::meaning::{Term, normalise};
use cgc_engine::budget::DEFAULT_BUDGET;
use cgc_engine::lattice::Lattice;
use cgc_engine::{Cancel, MEANINGS_SEARCHED, Parse, Parser, Status};
use cgc_syntax::Span;
use cgc_syntax::ast::{self, Body, Expectation, unquoted};
use std::ops::Range;

pub struct Test {
    pub statement: Place,
    /// The sentence with its quotes.
    pub place: Place,
    pub sentence: String,
    pub accept: bool,
    /// Empty if the test has no `as`.
    pub goals: Vec<Cat>,
    /// The category after `as`.
    pub(crate) goal_place: Option<Place>,
    /// In decimal, without leading zeros.
    pub readings: Option<(String, Place)>,
    /// In normal form.
    pub(crate) means: Vec<(Term, Place)>,
    /// Part of it has an error.
    broken: bool,
}

impl Test {
    /// The categories that the sentence may have.
    pub fn goals<'a>(&'a self, analysis: &'a Analysis) -> &'a [Cat] {
        self.goals_in(&analysis.grammar)
    }

    /// The same in a grammar whose settings may differ.
    pub(crate) fn goals_in<'a>(&'a self, grammar: &'a Grammar) -> &'a [Cat] {
        if self.goals.is_empty() { &grammar.settings.starts } else { &self.goals }
    }

    /// Where a range of `sentence` is written.
    pub fn locate(&self, analysis: &Analysis, range: Range<usize>) -> Place {
        let written = analysis.text(self.place).as_bytes();
        let offset = |length: usize| {
            (0..length).fold(1, |at, _| {
                at + 1
                    + usize::from(written[at] == b'\\' && matches!(written[at + 1], b'\\' | b'"'))
            })
        };
        self.place
            .with(Span::new(offset(range.start), offset(range.end)).shifted(self.place.span.start))
    }
}

pub(crate) fn read(resolver: &mut Resolver) -> Vec<Test> {
    let (files, mut tests) = (resolver.files, Vec::new());
    for (number, file) in files.iter().enumerate() {
        for statement in &file.tree.statements {
            if let Body::Test(test) = &statement.body {
                tests.push(read_one(resolver, Origin::of(files, number), statement.span, test));
            }
        }
    }
    tests
}

fn read_one(resolver: &mut Resolver, origin: Origin, statement: Span, written: &ast::Test) -> Test {
    let (statement, place, sentence) = (
        origin.at(statement),
        origin.at(written.sentence),
        unquoted(written.sentence.of(origin.text)).into(),
    );
    let (goals, readings, means, broken) = Default::default();
    let mut test = Test {
        statement,
        place,
        sentence,
        accept: written.accept,
        goal_place: None,
        goals,
        readings,
        means,
        broken,
    };
    let errors = resolver.diagnostics.len();
    let twice = |span, what| {
        Diagnostic::new("syntax-error", origin.at(span), format!("a test has only one `{what}`"))
    };
    for expectation in &written.expectations {
        match expectation {
            Expectation::As(category) if !test.goals.is_empty() => {
                resolver.diagnostics.push(twice(category.span, "as"))
            }
            Expectation::Readings(count) if test.readings.is_some() => {
                resolver.diagnostics.push(twice(*count, "readings"))
            }
            Expectation::As(category) => {
                test.goals.extend(resolver.category(origin, category));
                test.goal_place = Some(origin.at(category.span));
                test.broken |= test.goals.is_empty();
            }
            Expectation::Readings(count) => match count.of(origin.text).trim_start_matches('0') {
                digits
                    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) =>
                {
                    test.readings = Some((digits.into(), origin.at(*count)));
                }
                _ => {
                    let error = Diagnostic::new(
                        "syntax-error",
                        origin.at(*count),
                        "`readings` takes a whole number from 1 up",
                    );
                    resolver
                        .diagnostics
                        .push(error.help("for a sentence with no reading, write `reject`"));
                }
            },
            Expectation::Means(braces) => {
                match terms::read(origin.text, origin.at(*braces))
                    .map(|parsed| normalise(&parsed.term))
                {
                    Ok(Ok(term)) => test.means.push((term, origin.at(*braces))),
                    _ => resolver.diagnostics.extend(terms::check(
                        origin.text,
                        origin.at(*braces),
                        None,
                    )),
                }
            }
        }
    }
    test.broken |= resolver.diagnostics.len() > errors;
    test
}

/// How a test ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// It rests on a line with an error.
    Skipped,
    /// An `accept` has no derivation, or a word is unknown.
    Underived,
    Overgenerated,
    WrongCount,
    /// This one of its `means` is not among the meanings.
    WrongMeaning(usize),
    GaveUp,
}

#[derive(Clone)]
pub struct Outcome {
    pub verdict: Verdict,
    pub status: Status,
    pub readings: Option<String>,
    /// Why it failed, even if the file allows that code.
    pub diagnostic: Option<Diagnostic>,
    /// Warnings on the lexicon that have this failure's cause, reworded to name it.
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

pub(crate) fn judge(test: &Test, parse: &mut Parse) -> Verdict {
    match (parse.status(), test.accept) {
        (Status::GaveUp, _) => return Verdict::GaveUp,
        (Status::Accepted, false) => return Verdict::Overgenerated,
        (Status::Accepted, true) => {}
        (_, false) => return Verdict::Passed,
        (_, true) => return Verdict::Underived,
    }
    if let Some((wanted, _)) = &test.readings {
        match parse.readings() {
            None => return Verdict::GaveUp,
            Some(found) if found != *wanted => return Verdict::WrongCount,
            Some(_) => {}
        }
    }
    for (number, (term, _)) in test.means.iter().enumerate() {
        let (key, available) = (term.key(), parse.available());
        let mut unsure = available > MEANINGS_SEARCHED || !parse.is_complete();
        let mut is_meant = |reading| {
            let found = parse.meaning(reading);
            unsure |= found.is_none();
            found.is_some_and(|found| found.key() == key)
        };
        if !(0..available.min(MEANINGS_SEARCHED)).any(&mut is_meant) {
            return if unsure { Verdict::GaveUp } else { Verdict::WrongMeaning(number) };
        }
    }
    Verdict::Passed
}

/// Whether an error elsewhere may be what decides this test.
fn is_tainted(analysis: &Analysis, test: &Test, lattice: &Lattice) -> bool {
    let broken = |word: &str| {
        let faulty_term =
            |place: Place| terms::read(analysis.files[place.file].text(), place).is_err();
        analysis.names.tainted.contains(word)
            || analysis
                .lexicon
                .sites_of(word)
                .any(|site| site.cat.is_none() || site.term().is_some_and(faulty_term))
    };
    let (length, longest) = (lattice.length(), analysis.grammar.lexicon.longest().max(8) as u32);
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
}

impl<'a> Runner<'a> {
    pub fn new(analysis: &'a Analysis, budget: u64, cancel: &Cancel) -> Runner<'a> {
        let parser = Parser::new(&analysis.grammar).with_budget(budget).with_cancel(cancel);
        Runner { analysis, parser, budget, cancel: cancel.clone(), sound: !analysis.has_errors() }
    }

    pub fn parse(&mut self, test: &Test) -> Parse<'_, 'a> {
        self.parser.parse_as(&test.sentence, test.goals(self.analysis))
    }

    pub fn run(&mut self, test: &Test) -> Outcome {
        let analysis = self.analysis;
        if !self.sound
            && is_tainted(analysis, test, &Lattice::new(&analysis.grammar, &test.sentence))
        {
            return Outcome {
                verdict: Verdict::Skipped,
                status: Status::GaveUp,
                readings: None,
                diagnostic: None,
                amended: Vec::new(),
            };
        }
        let mut parse = self.parser.parse_as(&test.sentence, test.goals(analysis));
        let (verdict, status, readings) =
            (judge(test, &mut parse), parse.status(), parse.readings());
        let diagnostic =
            failure::Failure { analysis, test, budget: self.budget, cancel: &self.cancel }
                .diagnose(&verdict, parse);
        Outcome { verdict, status, readings, diagnostic, amended: Vec::new() }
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
