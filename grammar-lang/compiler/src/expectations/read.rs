//! A grammar's `accept` and `reject` tests: reading them, and judging a parse by one.

use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use crate::resolve::{Resolver, Scope};
use crate::source::load::File;
use crate::terms;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::meaning::{Template, Term, normalise};
use cgc_engine::internal::{MEANINGS_SEARCHED, Parse, Status};
use cgc_syntax::ast::{self, Body, Expectation, unquoted};
use cgc_syntax::{Edit, Span};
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
    pub(crate) means: Vec<Meant>,
    /// Part of it has an error.
    pub(crate) broken: bool,
}

/// A `means` or a `prefers`.
pub(crate) struct Meant {
    /// In normal form.
    pub term: Term,
    pub place: Place,
    /// Whether it must be the meaning of the best reading.
    pub is_preferred: bool,
}

impl Test {
    /// The categories that the sentence may have.
    pub fn goals<'a>(&'a self, grammar: &'a Grammar) -> &'a [Cat] {
        if self.goals.is_empty() { &grammar.settings.starts } else { &self.goals }
    }

    /// Whether it has a `means` or a `prefers`.
    pub fn states_meaning(&self) -> bool {
        !self.means.is_empty()
    }

    /// The edits that turn the constant `old` into `new` in its meanings.
    pub fn renaming_constant(&self, files: &[File], old: &str, new: &str) -> Vec<Edit> {
        let edit = |meant: &Meant| {
            let span = meant.place.span.inner();
            let template = Template::around(span.of(files[meant.place.file].text()), old)?;
            Some(Edit::new(span, template.fill(new, new)))
        };
        self.means.iter().filter_map(edit).collect()
    }

    /// Where a range of `sentence` is written.
    pub fn locate(&self, files: &[File], range: Range<usize>) -> Place {
        let written = self.place.span.of(files[self.place.file].text()).as_bytes();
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
                tests.push(read_one(resolver, Scope::of(files, number), statement.span, test));
            }
        }
    }
    tests
}

fn read_one(resolver: &mut Resolver, scope: Scope, statement: Span, written: &ast::Test) -> Test {
    let (statement, place, sentence) = (
        scope.at(statement),
        scope.at(written.sentence),
        unquoted(written.sentence.of(scope.text)).into(),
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
        Diagnostic::new(Code::SyntaxError, scope.at(span), format!("a test has only one `{what}`"))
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
                test.goals.extend(resolver.category(scope, category));
                test.goal_place = Some(scope.at(category.span));
                test.broken |= test.goals.is_empty();
            }
            Expectation::Readings(count) => match count.of(scope.text).trim_start_matches('0') {
                digits
                    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) =>
                {
                    test.readings = Some((digits.into(), scope.at(*count)));
                }
                _ => {
                    let error = Diagnostic::new(
                        Code::SyntaxError,
                        scope.at(*count),
                        "`readings` takes a whole number from 1 up",
                    );
                    resolver
                        .diagnostics
                        .push(error.help("for a sentence with no reading, write `reject`"));
                }
            },
            Expectation::Means(braces) | Expectation::Prefers(braces) => {
                let is_preferred = matches!(expectation, Expectation::Prefers(_));
                match terms::read(scope.text, scope.at(*braces))
                    .map(|parsed| normalise(&parsed.term))
                {
                    Ok(Ok(term))
                        if terms::stray_placeholder(scope.text, scope.at(*braces)).is_none() =>
                    {
                        test.means.push(Meant { term, place: scope.at(*braces), is_preferred })
                    }
                    _ => resolver
                        .diagnostics
                        .extend(terms::check_wordless(scope.text, scope.at(*braces))),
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

pub(crate) fn judge(test: &Test, parse: &mut Parse) -> Verdict {
    match (parse.status(), test.accept) {
        (Status::GaveUp, _) => return Verdict::GaveUp,
        (Status::Accepted, false) => return Verdict::Overgenerated,
        (Status::Accepted, true) => {}
        (_, false) => return Verdict::Passed,
        (_, true) => return Verdict::Underived,
    }
    if let Some((wanted, _)) = &test.readings {
        match parse.count().digits() {
            None => return Verdict::GaveUp,
            // A bound refutes only a larger count. Both are decimal numbers of any size.
            Some(found)
                if parse.count().is_bound() && (found.len(), &found) > (wanted.len(), wanted) =>
            {
                return Verdict::GaveUp;
            }
            Some(found) if found != *wanted => return Verdict::WrongCount,
            Some(_) => {}
        }
    }
    for (number, Meant { term, is_preferred, .. }) in test.means.iter().enumerate() {
        let key = term.key();
        let available = if *is_preferred { 1 } else { parse.available() };
        let mut unsure = match is_preferred {
            true => !parse.is_exact(),
            false => available > MEANINGS_SEARCHED || !parse.answer().is_complete(),
        };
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
