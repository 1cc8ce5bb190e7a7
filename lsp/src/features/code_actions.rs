//! Quick fixes, fixing all that is safe, and converting a file to another notation.

use super::diagnostics::convert;
use super::fix_all;
use crate::edits;
use crate::family::Family;
use crate::snapshot::{View, meet};
use cgc_compiler::internal::expectations::run::{Outcome, all_diagnostics};
use cgc_compiler::internal::{Diagnostic, Place, Safety, Severity};
use cgc_core::internal::notation::Notation;
use cgc_syntax::Span;
use cgc_syntax::ast::Body;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::*;

/// A selection can hold thousands of diagnostics, and a menu cannot.
const MOST_DIAGNOSTICS: usize = 100;

/// Whether `range` meets a test and no diagnostic of the lexicon, whose fixes should not have to wait.
pub fn needs_repairs(view: View, range: Range) -> bool {
    let span = view.text().span(range);
    let in_test = |place: Place| view.test_at(place.span.start).is_some();
    view.tests().any(|(_, test)| meet(test.statement.span, span))
        && selected(view, view.analysis().diagnostics.iter(), span)
            .all(|diagnostic| in_test(diagnostic.place))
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

fn quick_fixes(
    view: View,
    family: &Family,
    outcomes: &[Outcome],
    mut span: Span,
) -> Vec<CodeAction> {
    // Anywhere on a test will do.
    for test in [span.start, span.end].into_iter().filter_map(|end| view.test_at(end)) {
        span = Span {
            start: span.start.min(test.statement.span.start),
            end: span.end.max(test.statement.span.end),
        };
    }
    let mut actions = Vec::new();
    for diagnostic in selected(view, all_diagnostics(view.analysis(), outcomes).into_iter(), span) {
        let is_lexical_hint = diagnostic.severity == Severity::Hint
            && view.test_at(diagnostic.place.span.start).is_none();
        if diagnostic.fixes.is_empty()
            || (is_lexical_hint && !holds_in_family(view, family, &diagnostic))
        {
            continue;
        }
        actions.extend(diagnostic.fixes.iter().enumerate().map(|(rank, fix)| CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![convert(view.snapshot, &diagnostic)]),
            edit: Some(edits::of_fix(view.snapshot, &fix.edits)),
            is_preferred: Some(rank == 0 && fix.safety != Safety::Manual),
            ..Default::default()
        }));
    }
    actions
}

/// The data of an action whose edit, which may be the whole of a large file, is made only if it is chosen.
#[derive(Serialize, Deserialize)]
pub struct Deferred {
    pub uri: Url,
    work: Work,
}

#[derive(Serialize, Deserialize)]
enum Work {
    Convert { notation: String },
    FixAll,
}

impl Deferred {
    pub fn of(action: &CodeAction) -> Option<Deferred> {
        serde_json::from_value(action.data.clone()?).ok()
    }

    pub fn edit(&self, view: View) -> Result<WorkspaceEdit, String> {
        match &self.work {
            Work::Convert { notation } => converted(view, notation),
            Work::FixAll => fix_all::edit(view.snapshot),
        }
    }
}

/// The action that does `work`: later if the client is `lazy`, and else now.
fn offer(
    view: View,
    title: String,
    kind: CodeActionKind,
    work: Work,
    lazy: bool,
) -> Option<CodeAction> {
    let deferred = Deferred { uri: view.document().uri.clone(), work };
    Some(CodeAction {
        title,
        kind: Some(kind),
        edit: if lazy { None } else { Some(deferred.edit(view).ok()?) },
        data: lazy.then(|| serde_json::json!(deferred)),
        ..Default::default()
    })
}

fn converted(view: View, notation: &str) -> Result<WorkspaceEdit, String> {
    let notation = Notation::from_name(notation).ok_or("there is no such notation")?;
    let converted = cgc_syntax::notation::convert(view.tree(), notation).map_err(|span| {
        format!(
            "line {} has no clear reading; mend it first",
            view.text().position(span.start).line + 1
        )
    })?;
    let changes = edits::difference(&view.text().string, &converted);
    Ok(edits::workspace_edit([(view.document(), changes)]))
}

fn conversions(view: View, lazy: bool) -> impl Iterator<Item = CodeAction> {
    let own = view.analysis().files[view.file].notation;
    Notation::ALL
        .into_iter()
        .filter(move |&other| other != own && view.tree().broken.is_empty())
        .filter_map(move |other| {
            let title = format!("convert this file to {} notation", other.name());
            let work = Work::Convert { notation: other.name().into() };
            offer(view, title, CodeActionKind::REFACTOR_REWRITE, work, lazy)
        })
}

/// Kinds form a tree: `refactor.rewrite` is within `refactor`, and all are within the empty kind.
fn is_within(kind: &CodeActionKind, asked: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(asked.as_str());
    *asked == CodeActionKind::EMPTY
        || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub fn is_wanted(context: &CodeActionContext, kind: &CodeActionKind) -> bool {
    context.only.as_ref().is_none_or(|only| only.iter().any(|asked| is_within(kind, asked)))
}

pub fn actions(
    view: View,
    family: &Family,
    outcomes: &[Outcome],
    params: &CodeActionParams,
    lazy: bool,
) -> Vec<CodeAction> {
    let span = view.text().span(params.range);
    let context = &params.context;
    let wanted = |kind| is_wanted(context, &kind);
    let mut actions = if wanted(CodeActionKind::QUICKFIX) {
        quick_fixes(view, family, outcomes, span)
    } else {
        Vec::new()
    };
    // Elsewhere a conversion is offered only on request, or every line would have a light bulb.
    let on_notation = view
        .tree()
        .statements
        .iter()
        .any(|s| matches!(s.body, Body::Notation(_)) && meet(s.span, span));
    let asked =
        context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC) && actions.is_empty();
    if wanted(CodeActionKind::REFACTOR_REWRITE) && (on_notation || asked) {
        actions.extend(conversions(view, lazy));
    }
    // An action on the whole source is given only to a client that names its kind.
    if context.only.is_some()
        && wanted(fix_all::KIND)
        && fix_all::has_work(view.analysis(), outcomes)
    {
        actions.extend(offer(
            view,
            "apply all safe fixes".into(),
            fix_all::KIND,
            Work::FixAll,
            lazy,
        ));
    }
    actions
}
