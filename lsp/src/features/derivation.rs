//! The lens on each test, and what it opens: `cgc/derivation` for a panel, or else plain text.

use super::commands::SHOW_DERIVATION;
use super::diagnostics::message;
use super::sketch::sketch;
use crate::snapshot::View;
use cgc_compiler::internal::expectations::run::{Runner, Test};
use cgc_engine::internal::Status;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_render::{Picture, svg};
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::lsp_types::{CodeLens, Command, Position, Range, TextDocumentIdentifier};

pub fn lenses(view: View) -> Vec<CodeLens> {
    let lens = |(_, test): (usize, &Test)| {
        let range = view.snapshot.range(test.statement);
        // A lens outlives edits for a moment, and then only the sentence finds its test.
        let arguments =
            Some(vec![json!(view.document().uri), json!(range.start), json!(test.sentence)]);
        let command = Command::new("Show derivation".into(), SHOW_DERIVATION.into(), arguments);
        CodeLens { range, command: Some(command), data: None }
    };
    view.tests().map(lens).collect()
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    /// Anywhere on the line of a test.
    position: Position,
    /// Counted from 0. One past the last gives the last.
    #[serde(default)]
    reading: u32,
    #[serde(default)]
    meanings: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Drawing {
    sentence: String,
    range: Range,
    status: &'static str,
    /// In decimal; `None` if they could not be counted.
    readings: Option<String>,
    reading: u32,
    /// Of this reading, if the sentence has weights.
    score: Option<String>,
    has_next: bool,
    /// The reading, or else the largest pieces. `None` if there is nothing to draw.
    svg: Option<String>,
    /// Why the test fails.
    problem: Option<String>,
}

pub fn draw(view: View, params: &Params) -> Option<Drawing> {
    let (_, test) = view.test_on_line(params.position)?;
    let mut runner = Runner::new(view.analysis(), DEFAULT_BUDGET, view.cancel);
    let outcome = runner.run(test);
    // The first reading need not wait for a count.
    let mut parse = if params.reading == 0 && outcome.count.number().is_none() {
        runner.decide(test)
    } else {
        runner.parse(test)
    };
    parse.show_for_people();
    let status = parse.status();
    let readings = parse.count().digits();
    let available = parse.available();
    let bound = if parse.count().is_bound() { "at most " } else { "" };
    let readings = readings.map(|count| format!("{bound}{count}"));
    let reading = u128::from(params.reading).min(available.saturating_sub(1));
    let drawn = status == Status::Accepted && available > 0;
    let pieces =
        if drawn { vec![parse.derivation(reading, params.meanings)] } else { parse.pieces() };
    let picture = Picture { calculus: view.analysis().grammar.calculus(), pieces: &pieces };
    Some(Drawing {
        sentence: test.sentence.clone(),
        range: view.snapshot.range(test.statement),
        status: status.name(),
        readings,
        reading: reading as u32,
        score: pieces.first().and_then(|piece| piece.score).map(|score| score.to_string()),
        has_next: reading + 1 < available,
        svg: (!pieces.is_empty()).then(|| svg(&picture)),
        problem: outcome.diagnostic.as_ref().filter(|_| outcome.has_failed()).map(message),
    })
}

/// The first reading, or the largest pieces, of the test of `sentence` that is nearest to `position`.
pub fn as_text(view: View, position: Position, sentence: &str) -> Option<String> {
    let offset = view.text().offset(position);
    let tests = view.tests().map(|(_, test)| test).filter(|test| test.sentence == sentence);
    let test = tests.min_by_key(|test| test.statement.span.start.abs_diff(offset))?;
    let mut runner = Runner::new(view.analysis(), DEFAULT_BUDGET, view.cancel);
    let mut parse = runner.parse(test);
    parse.show_for_people();
    let (heading, pieces) = match parse.status() {
        Status::Accepted => ("The first reading", parse.derivations(1, false)),
        _ => ("No derivation was found. The largest pieces", parse.pieces()),
    };
    let picture = Picture { calculus: view.analysis().grammar.calculus(), pieces: &pieces };
    Some(match sketch(&picture) {
        Some(drawn) => format!("{heading}:\n{drawn}"),
        None => "There is nothing that fits here; `cgc parse` tells more.".into(),
    })
}
