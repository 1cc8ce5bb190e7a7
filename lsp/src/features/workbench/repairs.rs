//! `cgc/repairSentence`: the changes that would make a sentence's test pass, or without one let
//! the sentence through, and that break no other test.

use super::phrase::{Kept, Phrase};
use super::problem::Problem;
use crate::edits;
use crate::family::Family;
use crate::features::side_effects;
use crate::snapshot::View;
use cgc_compiler::internal::expectations::run::{Outcome, Runner};
use cgc_compiler::internal::{Analysis, Fix, Place, repair};
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_ide::testing::Standing;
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
    /// The change to the grammar, or to its test of the sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    edit: Option<WorkspaceEdit>,
    /// What to ask in place of the sentence, as for a misspelt word.
    #[serde(skip_serializing_if = "Option::is_none")]
    phrase: Option<Phrase>,
}

/// `outcomes` are those of the grammar's tests. Nothing if the sentence has no fault.
pub fn find(view: View, family: &Family, outcomes: &[Outcome], params: &Params) -> Option<Repairs> {
    if outcomes.len() != view.analysis().tests.len() {
        return None;
    }
    // A test without a diagnostic still has to keep its verdict, but gets no repairs of its own.
    let mut outcomes = outcomes.to_vec();
    for outcome in &mut outcomes {
        outcome.diagnostic = None;
    }
    let supposed = params.phrase.suppose(view).ok()?;
    let failing =
        Kept::of(view, &supposed.kept(view)).filter(|kept| kept.standing == Standing::Failed);
    let is_written = failing.is_some();
    let (analysis, number) = if let Some(Kept { number, outcome, .. }) = failing {
        outcomes[number] = outcome;
        (view.analysis(), number)
    } else {
        let own = Runner::new(&supposed.analysis, DEFAULT_BUDGET, view.cancel).run(supposed.test());
        outcomes.insert(supposed.number, own);
        (&supposed.analysis, supposed.number)
    };
    repair::suggest(analysis, &mut outcomes, view.cancel);

    debug_assert_eq!(outcomes.len(), analysis.tests.len());
    let test = analysis.tests[number].statement;
    let mut diagnostic = outcomes[number].diagnostic.take()?;
    let mut repairs = Vec::new();
    for fix in &mut diagnostic.fixes {
        let phrase = rephrased(analysis, test, fix);
        if !is_written {
            fix.edits = without_test(view, test, fix);
        }
        let (title, is_harmless) = side_effects::titled(view.snapshot, family, fix, view.cancel);
        let edit = (!fix.edits.is_empty()).then(|| edits::of_fix(view.snapshot, &fix.edits));
        if edit.is_some() || phrase.is_some() {
            repairs.push((is_harmless, Repair { title, edit, phrase }));
        }
    }
    if repairs.iter().any(|(is_harmless, _)| !is_harmless) {
        side_effects::narrow(view.snapshot, &mut diagnostic);
    }
    repairs.sort_by_key(|(is_harmless, _)| !is_harmless);
    Some(Repairs {
        problem: Problem::of(view.snapshot, &diagnostic),
        repairs: repairs.into_iter().map(|(_, repair)| repair).collect(),
    })
}

fn is_in(test: Place, place: &Place) -> bool {
    place.file == test.file && place.span.start > test.span.start && test.span.contains(place.span)
}

/// The phrase of `test` after `fix`, if that changes nothing but the test.
fn rephrased(analysis: &Analysis, test: Place, fix: &Fix) -> Option<Phrase> {
    if !fix.edits.iter().all(|(place, _)| is_in(test, place)) {
        return None;
    }
    let back = test.span.start.wrapping_neg();
    let edits = fix.edits.iter().map(|(place, text)| Edit::new(place.span.shifted(back), text));
    Phrase::read(&apply_edits(analysis.text(test), edits.collect()))
}

/// What `fix` comes to in the documents, given that the statement at `test` is only supposed.
fn without_test(view: View, test: Place, fix: &Fix) -> Vec<(Place, String)> {
    let is_in_test = |place: &Place| place.file == test.file && place.span.start > test.span.start;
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
    fix.edits.iter().filter(|(place, _)| !is_in_test(place)).map(in_document).collect()
}
