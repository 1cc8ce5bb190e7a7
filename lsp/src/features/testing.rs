//! `cgc/listTests` and `cgc/runTests`, for a test explorer.

use super::diagnostics::message;
use crate::snapshot::{Document, View};
use cgc_compiler::internal::expectations::run::{Outcome, Test, Verdict};
use cgc_syntax::Tree;
use cgc_syntax::ast::Body;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tower_lsp::lsp_types::{Range, TextDocumentIdentifier, Url};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ListParams {
    /// Without it, every file of the workspace is listed.
    pub text_document: Option<TextDocumentIdentifier>,
}

#[derive(Serialize)]
pub struct Listing {
    uri: Url,
    tests: Vec<Listed>,
}

#[derive(Serialize)]
struct Listed {
    label: String,
    range: Range,
}

#[derive(Serialize)]
pub struct Judged {
    label: String,
    range: Range,
    /// `passed`, `failed` or `skipped`.
    verdict: &'static str,
    message: Option<String>,
}

/// Nothing for a file without tests.
pub fn list((document, tree): (Document, Arc<Tree>)) -> Option<Listing> {
    let spans = tree
        .statements
        .iter()
        .filter(|statement| matches!(statement.body, Body::Test(_)))
        .map(|test| test.span);
    let tests: Vec<Listed> = spans
        .map(|span| Listed { label: span.of(&tree.text).into(), range: document.text.range(span) })
        .collect();
    (!tests.is_empty()).then_some(Listing { uri: document.uri, tests })
}

pub fn judge(view: View, outcomes: &[Outcome]) -> Vec<Judged> {
    let judged = |(number, test): (usize, &Test)| {
        let outcome = outcomes.get(number)?;
        let verdict = match outcome.verdict {
            Verdict::Passed => "passed",
            Verdict::Skipped => "skipped",
            _ => "failed",
        };
        let label = view.analysis().text(test.statement).into();
        let range = view.snapshot.range(test.statement);
        Some(Judged { label, range, verdict, message: outcome.diagnostic.as_ref().map(message) })
    };
    view.tests().filter_map(judged).collect()
}
