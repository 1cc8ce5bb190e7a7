//! The fixes for what is selected: those of its diagnostics, and those of the tests that blame it.

use super::diagnostics::convert;
use super::{moves, side_effects};
use crate::edits;
use crate::family::Family;
use crate::snapshot::{View, meet};
use cgc_compiler::internal::expectations::run::{Outcome, all_diagnostics};
use cgc_compiler::internal::{Code, Diagnostic, Fix, Place, Safety, Severity};
use cgc_syntax::Span;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Range};

/// A selection can hold thousands of diagnostics, and a menu cannot.
const MOST_DIAGNOSTICS: usize = 100;

/// Whether the answer has to wait for the repairs, since any test may turn out to blame `range`.
/// The fixes of the lexicon's own diagnostics do not wait.
pub fn needs_repairs(view: View, range: Range) -> bool {
    let mut own = selected(view, view.analysis().diagnostics.iter(), view.text().span(range));
    own.all(|found| found.fixes.is_empty() || is_in_test(view, found.place))
}

fn is_in_test(view: View, place: Place) -> bool {
    View { file: place.file, ..view }.test_at(place.span.start).is_some()
}

fn selected<'a>(
    view: View<'a>,
    diagnostics: impl Iterator<Item = &'a Diagnostic>,
    span: Span,
) -> impl Iterator<Item = Diagnostic> {
    let each = diagnostics
        .flat_map(|diagnostic| diagnostic.places().map(move |place| (diagnostic, place)));
    each.filter(move |(_, place)| place.file == view.file && meet(place.span, span))
        .take(MOST_DIAGNOSTICS)
        .map(|(diagnostic, place)| diagnostic.moved(diagnostic.place, place))
}

/// A type that one grammar never uses may be needed by another that imports the same file.
fn holds_in_family(view: View, family: &Family, hint: &Diagnostic) -> bool {
    family.sharing(view.identity(), view.snapshot.main()).all(|other| {
        let Some(file) = other.file(view.identity()) else { return true };
        let place = Place::new(file, hint.place.span);
        let mut alike = other.analysis.diagnostics.iter().filter(|each| each.code == hint.code);
        alike.any(|each| each.places().any(|own| own == place))
    })
}

/// The diagnostics in `span`, with the fixes that hold for them.
fn underlined(
    view: View,
    family: &Family,
    outcomes: &[Outcome],
    mut span: Span,
) -> Vec<Diagnostic> {
    // Anywhere on a test will do.
    for test in [span.start, span.end].into_iter().filter_map(|end| view.test_at(end)) {
        span.start = span.start.min(test.statement.span.start);
        span.end = span.end.max(test.statement.span.end);
    }
    let all = all_diagnostics(view.analysis(), outcomes).into_iter();
    let mut found: Vec<Diagnostic> = selected(view, all, span).collect();
    for each in &mut found {
        let is_lexical_hint = each.severity == Severity::Hint && !is_in_test(view, each.place);
        if is_lexical_hint && !each.fixes.is_empty() && !holds_in_family(view, family, each) {
            each.fixes.clear();
        }
        if each.code == Code::MissingImport {
            each.fixes.extend(moves::namesakes(view, &family.known, each.place.span));
        }
    }
    found
}

/// The diagnostics of the failing tests that blame something on the lines of `span`, with their
/// fixes to the grammar. Those that change these lines come first.
fn blaming(view: View, outcomes: &[Outcome], span: Span) -> Vec<Diagnostic> {
    let lines = view.tree().lines_around(span);
    let is_here = |(place, _): &(Place, String)| {
        // An empty place is only where a new line would go.
        place.file == view.file && place.span.start < place.span.end && meet(place.span, lines)
    };
    let changes_here = |fix: &Fix| fix.edits.iter().any(is_here);
    let failures = outcomes.iter().filter_map(|outcome| outcome.diagnostic.as_ref());
    let blaming = failures
        .filter(|found| found.related.iter().any(is_here) || found.fixes.iter().any(changes_here));
    let mut found: Vec<Diagnostic> = blaming.take(MOST_DIAGNOSTICS).cloned().collect();
    for each in &mut found {
        each.fixes.retain(|fix| !fix.edits.iter().any(|(place, _)| is_in_test(view, *place)));
        each.fixes.sort_by_key(|fix| !changes_here(fix));
    }
    found
}

/// Best first. A fix that would harm another grammar says so, and comes last.
pub fn of(view: View, family: &Family, outcomes: &[Outcome], range: Range) -> Vec<CodeAction> {
    let span = view.text().span(range);
    let mut diagnostics = underlined(view, family, outcomes, span);
    diagnostics.extend(blaming(view, outcomes, span));
    let mut offered: Vec<&Fix> = Vec::new();
    let mut harmless = Vec::new();
    let mut harmful = Vec::new();
    for diagnostic in &diagnostics {
        // A client takes an action's diagnostics to be in the document that it has asked about.
        let is_in_file = diagnostic.place.file == view.file;
        for (rank, fix) in diagnostic.fixes.iter().enumerate() {
            if offered.iter().any(|known| known.edits == fix.edits) {
                continue;
            }
            offered.push(fix);
            let (title, is_harmless) =
                side_effects::titled(view.snapshot, family, fix, view.cancel);
            let action = CodeAction {
                title,
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: is_in_file.then(|| vec![convert(view.snapshot, diagnostic)]),
                edit: Some(edits::of_fix(view.snapshot, &fix.edits)),
                is_preferred: Some(is_harmless && rank == 0 && fix.safety != Safety::Manual),
                ..Default::default()
            };
            if is_harmless {
                harmless.push(action);
            } else {
                harmful.push(action);
            }
        }
    }
    harmless.append(&mut harmful);
    harmless
}
