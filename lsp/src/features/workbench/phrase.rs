//! A sentence that is tried, and the test that it would be.

use crate::snapshot::View;
use cgc_compiler::internal::Analysis;
use cgc_compiler::internal::expectations::run::{Outcome, Runner, Test};
use cgc_core::internal::text::quoted;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_ide::testing::{Standing, tests_of};
use cgc_syntax::Tree;
use cgc_syntax::ast::{self, Body, Expectation, unquoted};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;

#[derive(Clone, Deserialize, Serialize)]
pub struct Phrase {
    pub sentence: String,
    /// The category that it should have, as after `as`. Empty for that of sentences.
    #[serde(default)]
    pub goal: String,
}

/// The two kinds of test.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Keyword {
    Accept,
    Reject,
}

impl Keyword {
    pub fn name(self) -> &'static str {
        match self {
            Keyword::Accept => "accept",
            Keyword::Reject => "reject",
        }
    }

    pub fn of(test: &Test) -> Keyword {
        if test.accept { Keyword::Accept } else { Keyword::Reject }
    }
}

pub fn on_one_line(text: &str) -> String {
    text.replace(char::is_control, " ").trim().into()
}

impl Phrase {
    /// That of the test whose statement is `text`.
    pub fn read(text: &str) -> Option<Phrase> {
        let tree = Tree::new(text);
        let Body::Test(ast::Test { sentence, expectations, .. }) = &tree.statements.first()?.body
        else {
            return None;
        };
        let goal = expectations.iter().find_map(|expectation| match expectation {
            Expectation::As(category) => Some(category.span.of(text).into()),
            _ => None,
        });
        Some(Phrase {
            sentence: unquoted(sentence.of(text)).into(),
            goal: goal.unwrap_or_default(),
        })
    }

    pub fn statement(&self, keyword: Keyword) -> String {
        let keyword = keyword.name();
        let sentence = quoted(&on_one_line(&self.sentence));
        match on_one_line(&self.goal).as_str() {
            "" => format!("{keyword} {sentence}"),
            goal => format!("{keyword} {sentence} as {goal}"),
        }
    }

    /// The error says what is wrong with the goal.
    pub fn suppose(&self, view: View) -> Result<Supposed, String> {
        let statement = self.statement(Keyword::Accept);
        let (analysis, number) = view.analysis().supposing(view.file, &statement)?;
        Ok(Supposed { analysis, number })
    }
}

/// A grammar with one more `accept`, which stands after the end of a file.
pub struct Supposed {
    pub analysis: Analysis,
    pub number: usize,
}

impl Supposed {
    pub fn test(&self) -> &Test {
        &self.analysis.tests[self.number]
    }

    /// The tests that the grammar of `view` has of the same sentence and category, with their numbers.
    pub fn kept<'a>(&self, view: View<'a>) -> Vec<(usize, &'a Test)> {
        let own = self.test();
        tests_of(view.analysis(), &own.sentence, own.goals(&self.analysis.grammar))
    }
}

/// How the grammar's own tests of one sentence end.
pub struct Kept {
    /// The number of the first that ends worst.
    pub number: usize,
    pub keyword: Keyword,
    pub standing: Standing,
    pub outcome: Outcome,
}

impl Kept {
    /// Nothing if there are no `tests`.
    pub fn of(view: View, tests: &[(usize, &Test)]) -> Option<Kept> {
        let run = |&(number, test): &(usize, &Test)| {
            let outcome = Runner::new(view.analysis(), DEFAULT_BUDGET, view.cancel).run(test);
            let standing = Standing::of(view.analysis(), &outcome);
            Kept { number, keyword: Keyword::of(test), standing, outcome }
        };
        tests.iter().map(run).min_by_key(|kept| Reverse(kept.standing))
    }
}
