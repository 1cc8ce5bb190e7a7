//! `cgc/listTests` and `cgc/runTests`, for a test explorer.

use super::diagnostics::message;
use crate::family::Family;
use crate::paths::file_name;
use crate::snapshot::{Document, Snapshot, View};
use cgc_compiler::internal::expectations::run::{Outcome, Test};
use cgc_ide::diagnostics::{Location, Report};
use cgc_ide::testing::Standing;
use cgc_syntax::Tree;
use cgc_syntax::ast::Body;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tower_lsp::lsp_types::{Range, TextDocumentIdentifier, Url};

/// How many of a grammar's errors are told with each of its tests.
const ERRORS_TOLD: usize = 5;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ListParams {
    /// Without it, every file of the workspace is listed.
    pub text_document: Option<TextDocumentIdentifier>,
}

#[derive(Serialize)]
pub struct Listing {
    uri: Url,
    /// The main files of the grammars that have it.
    grammars: Vec<Url>,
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
    /// The worst that any of the `grammars` has.
    #[serde(flatten)]
    worst: Judgement,
    grammars: Vec<Judgement>,
}

/// How a test ends in one grammar.
#[derive(Clone, Serialize)]
struct Judgement {
    /// Its main file.
    grammar: Url,
    verdict: Standing,
    message: Option<String>,
}

/// Nothing for a file without tests.
pub fn list((document, tree): (Document, Arc<Tree>), family: &Family) -> Option<Listing> {
    let spans = tree
        .statements
        .iter()
        .filter(|statement| matches!(statement.body, Body::Test(_)))
        .map(|test| test.span);
    let tests: Vec<Listed> = spans
        .map(|span| Listed { label: span.of(&tree.text).into(), range: document.text.range(span) })
        .collect();
    (!tests.is_empty()).then(|| Listing {
        grammars: family.mains(&document.uri),
        uri: document.uri,
        tests,
    })
}

/// Why no test of this grammar can run, if it has errors.
fn refusal(snapshot: &Snapshot) -> String {
    let analysis = &snapshot.analysis;
    let errors = Report::of_errors(analysis);
    let mut said = format!("{} has {}, so its tests cannot run", snapshot.name(), errors.tally());
    for error in errors.diagnostics.iter().take(ERRORS_TOLD) {
        let file = file_name(&analysis.files[error.place.file].path);
        let line = Location::of(analysis, error.place).line;
        said += &format!("\n{file}, line {line}: {}", error.message);
    }
    said
}

/// The tests of the file in the grammar of `view`.
pub fn judge(view: View, outcomes: &[Outcome]) -> Vec<Judged> {
    let refusal = refusal(view.snapshot);
    let judged = |(number, test): (usize, &Test)| {
        let outcome = outcomes.get(number)?;
        let verdict = Standing::of(view.analysis(), outcome);
        let message = match outcome.diagnostic.as_ref().map(message) {
            _ if verdict == Standing::Errored => Some(refusal.clone()),
            Some(said) if view.is_shared => Some(format!("in {}: {said}", view.snapshot.name())),
            said => said,
        };
        let own = Judgement { grammar: view.snapshot.documents[0].uri.clone(), verdict, message };
        Some(Judged {
            label: view.analysis().text(test.statement).into(),
            range: view.snapshot.range(test.statement),
            grammars: vec![own.clone()],
            worst: own,
        })
    };
    view.tests().filter_map(judged).collect()
}

/// The same tests, as two grammars have judged them.
pub fn merged(mut all: Vec<Judged>, further: Vec<Judged>) -> Vec<Judged> {
    for (known, new) in all.iter_mut().zip(further).filter(|(known, new)| known.label == new.label)
    {
        if new.worst.verdict > known.worst.verdict {
            known.worst = new.worst;
        }
        known.grammars.extend(new.grammars);
    }
    all
}
