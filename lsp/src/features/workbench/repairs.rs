//! `cgc/repairSentence`: the changes that would let a sentence through, and break no test.

use super::phrase::Phrase;
use super::problem::Problem;
use crate::edits;
use crate::snapshot::View;
use cgc_compiler::internal::expectations::run::{Outcome, Runner};
use cgc_compiler::internal::{Analysis, Fix, Place, repair};
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_syntax::{Edit, Span, apply_edits};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{TextDocumentIdentifier, WorkspaceEdit};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    phrase: Phrase,
}

#[derive(Serialize)]
pub struct Repairs {
    /// As in a trial, with what the search for repairs has added.
    problem: Problem,
    /// Best first.
    repairs: Vec<Repair>,
}

#[derive(Serialize)]
struct Repair {
    title: String,
    #[serde(flatten)]
    change: Change,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Change {
    /// To the grammar.
    Edit(WorkspaceEdit),
    /// To what was asked, as for a misspelt word.
    Phrase(Phrase),
}

/// `outcomes` are those of the grammar's tests. Nothing if the sentence has no fault.
pub fn find(view: View, outcomes: &[Outcome], params: &Params) -> Option<Repairs> {
    if outcomes.len() != view.analysis().tests.len() {
        return None;
    }
    let supposed = params.phrase.suppose(view).ok()?;
    let own = Runner::new(&supposed.analysis, DEFAULT_BUDGET, view.cancel).run(supposed.test());
    // A test without a diagnostic still has to keep its verdict, but gets no repairs of its own.
    let mut outcomes = outcomes.to_vec();
    outcomes.iter_mut().for_each(|outcome| outcome.diagnostic = None);
    outcomes.insert(supposed.number, own);
    repair::suggest(&supposed.analysis, &mut outcomes, view.cancel);

    let diagnostic = outcomes[supposed.number].diagnostic.as_ref()?;
    let repair = |fix: &Fix| {
        let change = change(view, &supposed.analysis, supposed.test().statement, fix)?;
        Some(Repair { title: fix.title.clone(), change })
    };
    Some(Repairs {
        problem: Problem::of(view.snapshot, diagnostic),
        repairs: diagnostic.fixes.iter().filter_map(repair).collect(),
    })
}

/// What `fix` comes to, given that the statement at `test` is only supposed.
fn change(view: View, supposed: &Analysis, test: Place, fix: &Fix) -> Option<Change> {
    let is_in_test = |place: &Place| place.file == test.file && place.span.start > test.span.start;
    if fix.edits.iter().all(|(place, _)| is_in_test(place)) {
        let back = test.span.start.wrapping_neg();
        let edits = fix.edits.iter().map(|(place, text)| Edit::new(place.span.shifted(back), text));
        return Phrase::read(&apply_edits(supposed.text(test), edits.collect()))
            .map(Change::Phrase);
    }
    let whole = view.text().whole();
    let is_ended = view.text().string.ends_with(['\n', '\r']);
    let in_document = |(place, text): &(Place, String)| {
        if place.file != view.file {
            return (*place, text.clone());
        }
        // A line that goes below the last one counted on the line end before the test.
        let lacks_line_end = place.span.start > whole.end && !is_ended;
        let before = if lacks_line_end { view.tree().newline() } else { "" };
        let span =
            Span { start: place.span.start.min(whole.end), end: place.span.end.min(whole.end) };
        (place.with(span), format!("{before}{text}"))
    };
    let edits = fix.edits.iter().filter(|(place, _)| !is_in_test(place)).map(in_document);
    Some(Change::Edit(edits::of_fix(view.snapshot, &Vec::from_iter(edits))))
}
