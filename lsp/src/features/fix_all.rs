//! Fix All: what `cgc check --fix` would do to a grammar, as one edit.

use super::side_effects::{self, Edits};
use crate::edits;
use crate::family::Family;
use crate::snapshot::View;
use cgc_compiler::internal::expectations::run::{Outcome, all_diagnostics};
use cgc_compiler::internal::repair::fixing;
use cgc_compiler::internal::{Analysis, Safety};
use std::path::Path;
use tower_lsp::lsp_types::{CodeActionKind, WorkspaceEdit};

pub const KIND: CodeActionKind = CodeActionKind::new("source.fixAll.cgc");

pub fn has_work(analysis: &Analysis, outcomes: &[Outcome]) -> bool {
    all_diagnostics(analysis, outcomes)
        .iter()
        .any(|found| fixing::would_apply(analysis, found, Safety::Safe))
}

/// Fails if that would harm another grammar.
pub fn edit(View { snapshot, cancel, .. }: View, family: &Family) -> Result<WorkspaceEdit, String> {
    let mut read = |path: &Path| snapshot.source(path);
    let fixed = fixing::fix(&snapshot.analysis.files[0].path, &mut read, Safety::Safe)?;
    let changes = fixed.changed.iter().filter_map(|&number| {
        let file = &fixed.analysis.files[number];
        let own = snapshot.file(&file.identity)?;
        Some((own, edits::difference(&snapshot.documents[own].text.string, file.text())))
    });
    let changes: Edits = changes.collect();
    match side_effects::harm(snapshot, family, &changes, cancel) {
        Some(harm) => {
            Err(format!("fixing all of {} {harm}; take the fixes one by one", snapshot.name()))
        }
        None => Ok(edits::in_grammar(snapshot, changes)),
    }
}
