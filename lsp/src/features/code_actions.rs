//! Quick fixes, fixing all that is safe, and converting a file to another notation.

use super::{fix_all, quick_fixes};
use crate::edits;
use crate::family::Family;
use crate::snapshot::{View, meet};
use crate::symbol::{Role, mention_at};
use cgc_compiler::internal::expectations::run::Outcome;
use cgc_compiler::internal::typing::lookup;
use cgc_core::internal::notation::Notation;
use cgc_syntax::ast::Body;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::*;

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
    DeclareConstants,
}

impl Deferred {
    pub fn of(action: &CodeAction) -> Option<Deferred> {
        serde_json::from_value(action.data.clone()?).ok()
    }

    pub fn edit(&self, view: View, family: &Family) -> Result<WorkspaceEdit, String> {
        match &self.work {
            Work::Convert { notation } => converted(view, notation),
            Work::FixAll => fix_all::edit(view, family),
            Work::DeclareConstants => {
                let fix = lookup::declaring_all(view.analysis());
                let fix = fix.ok_or("there are no constants to declare")?;
                Ok(edits::of_fix(view.snapshot, &fix.edits))
            }
        }
    }
}

impl Work {
    /// The action that does it: later if the client `is_lazy`, and else now.
    fn offer(self, view: View, family: &Family, is_lazy: bool) -> Option<CodeAction> {
        let (title, kind) = match &self {
            Work::Convert { notation } => (
                format!("convert this file to {notation} notation"),
                CodeActionKind::REFACTOR_REWRITE,
            ),
            Work::FixAll => ("apply all safe fixes".into(), fix_all::KIND),
            Work::DeclareConstants => (
                "declare all constants, with their inferred types".into(),
                CodeActionKind::REFACTOR_EXTRACT,
            ),
        };
        let deferred = Deferred { uri: view.document().uri.clone(), work: self };
        Some(CodeAction {
            title,
            kind: Some(kind),
            edit: if is_lazy { None } else { Some(deferred.edit(view, family).ok()?) },
            data: is_lazy.then(|| serde_json::json!(deferred)),
            ..Default::default()
        })
    }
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

/// These rewrite the whole file, so they are offered only on the line that names its notation.
fn conversions(view: View, range: Range) -> Vec<Work> {
    let span = view.text().span(range);
    let mut selected = view.tree().statements.iter().filter(|each| meet(each.span, span));
    let is_on_notation = selected.any(|each| matches!(each.body, Body::Notation(_)));
    if !is_on_notation || !view.tree().broken.is_empty() {
        return Vec::new();
    }
    let own = view.analysis().files[view.file].notation;
    let others = Notation::ALL.into_iter().filter(|&other| other != own);
    others.map(|other| Work::Convert { notation: other.name().into() }).collect()
}

/// Kinds form a tree: `refactor.rewrite` is within `refactor`, and all are within the empty kind.
fn is_within(kind: &CodeActionKind, asked: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(asked.as_str());
    *asked == CodeActionKind::EMPTY
        || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// A client's request, which each grammar that has the file answers in turn.
pub struct Request {
    pub params: CodeActionParams,
    pub family: Family,
    /// Whether the client can ask for an edit later.
    pub is_lazy: bool,
}

impl Request {
    fn wants(&self, kind: &CodeActionKind) -> bool {
        let only = self.params.context.only.as_ref();
        only.is_none_or(|only| only.iter().any(|asked| is_within(kind, asked)))
    }

    pub fn needs_repairs(&self, view: View) -> bool {
        self.wants(&CodeActionKind::QUICKFIX) && quick_fixes::needs_repairs(view, self.params.range)
    }

    fn quick_fixes(&self, view: View, outcomes: &[Outcome]) -> Vec<CodeAction> {
        if !self.wants(&CodeActionKind::QUICKFIX) {
            return Vec::new();
        }
        quick_fixes::of(view, &self.family, outcomes, self.params.range)
    }

    /// For the file's first grammar.
    pub fn actions(&self, view: View, outcomes: &[Outcome]) -> Vec<CodeAction> {
        let mut works = Vec::new();
        if self.wants(&CodeActionKind::REFACTOR_REWRITE) {
            works = conversions(view, self.params.range);
        }
        // Ctrl+. and Enter must not rewrite a file, so this is only in the menu of refactorings.
        let is_on_constant = || {
            let mention = mention_at(view, view.text().offset(self.params.range.start));
            mention.is_some_and(|mention| mention.symbol.role == Role::Constant)
        };
        if self.params.context.only.is_some()
            && self.wants(&CodeActionKind::REFACTOR_EXTRACT)
            && !view.analysis().names.semantics.lists_constants
            && is_on_constant()
        {
            works.push(Work::DeclareConstants);
        }
        // An action on the whole source is given only to a client that names its kind.
        let names_kinds = self.params.context.only.is_some();
        if names_kinds && self.wants(&fix_all::KIND) && fix_all::has_work(view.analysis(), outcomes)
        {
            works.push(Work::FixAll);
        }
        let mut actions = self.quick_fixes(view, outcomes);
        actions.extend(
            works.into_iter().filter_map(|work| work.offer(view, &self.family, self.is_lazy)),
        );
        actions
    }

    /// `actions`, and the fixes that only this further grammar has, under its name.
    pub fn with_further(
        &self,
        view: View,
        outcomes: &[Outcome],
        mut actions: Vec<CodeAction>,
    ) -> Vec<CodeAction> {
        for action in self.quick_fixes(view, outcomes) {
            if actions.iter().all(|known| known.edit != action.edit) {
                let title = format!("for {}: {}", view.snapshot.name(), action.title);
                actions.push(CodeAction { title, ..action });
            }
        }
        actions
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kind_is_within_its_whole_parts() {
        let is_asked =
            |kind| is_within(&CodeActionKind::REFACTOR_REWRITE, &CodeActionKind::new(kind));
        assert_eq!(
            ["", "refactor", "ref", "refactor.inline"].map(is_asked),
            [true, true, false, false]
        );
    }
}
