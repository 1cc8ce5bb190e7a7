//! A grammar's `accept` and `reject` tests, with their categories and terms resolved.

use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use crate::resolve::{Resolver, Scope};
use crate::source::load::File;
use crate::terms;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::meaning::{Template, Term, normalise};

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
    /// The other sentences that have its meaning, and where the test lists them.
    pub(crate) paraphrases: Option<(Vec<String>, Place)>,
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

    /// The first meaning that it states.
    pub fn meaning(&self) -> Option<&Term> {
        self.means.first().map(|meant| &meant.term)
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
        // The text starts after the quote, and an escape takes two bytes for one.
        let offset = |length: usize| {
            let mut at = 1;
            for _ in 0..length {
                let is_escape = written[at] == b'\\' && matches!(written[at + 1], b'\\' | b'"');
                at += if is_escape { 2 } else { 1 };
            }
            at
        };
        self.place
            .with(Span::new(offset(range.start), offset(range.end)).shifted(self.place.span.start))
    }
}

pub(crate) fn read(resolver: &mut Resolver) -> Vec<Test> {
    let files = resolver.files;
    let mut tests = Vec::new();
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
    let statement = scope.at(statement);
    let place = scope.at(written.sentence);
    let sentence = unquoted(written.sentence.of(scope.text)).into();
    let mut test = Test {
        statement,
        place,
        sentence,
        accept: written.accept,
        goals: Vec::new(),
        goal_place: None,
        readings: None,
        means: Vec::new(),
        paraphrases: None,
        broken: false,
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
            Expectation::Readings(count) => {
                let digits = count.of(scope.text).trim_start_matches('0');
                if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
                    test.readings = Some((digits.into(), scope.at(*count)));
                } else {
                    let message = "`readings` takes a whole number from 1 up";
                    let error = Diagnostic::new(Code::SyntaxError, scope.at(*count), message)
                        .help("for a sentence with no reading, write `reject`");
                    resolver.diagnostics.push(error);
                }
            }
            Expectation::Paraphrases(keyword, listed) => {
                let place = scope.at(keyword.to(listed[listed.len() - 1]));
                let texts = listed.iter().map(|span| span.of(scope.text));
                if test.paraphrases.is_some() {
                    resolver.diagnostics.push(twice(*keyword, "paraphrases"));
                } else if texts.clone().all(|text| text.starts_with('"') || text == "none") {
                    let quoted = texts.filter(|&text| text != "none");
                    test.paraphrases =
                        Some((quoted.map(|text| unquoted(text).into()).collect(), place));
                } else {
                    let message = "`paraphrases` takes sentences in quotes, or `none`";
                    resolver.diagnostics.push(Diagnostic::new(Code::SyntaxError, place, message));
                }
            }
            Expectation::Means(braces) | Expectation::Prefers(braces) => {
                let is_preferred = matches!(expectation, Expectation::Prefers(_));
                let place = scope.at(*braces);
                if let Ok(parsed) = terms::read(scope.text, place)
                    && let Ok(term) = normalise(&parsed.term)
                    && terms::stray_placeholder(scope.text, place).is_none()
                {
                    test.means.push(Meant { term, place, is_preferred });
                } else {
                    resolver.diagnostics.extend(terms::check_wordless(scope.text, place));
                }
            }
        }
    }
    test.broken |= resolver.diagnostics.len() > errors;
    test
}
