//! Fix All: what `cgc check --fix` would do to a grammar, as one edit.

use crate::edits;
use crate::snapshot::Snapshot;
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

pub fn edit(snapshot: &Snapshot) -> Result<WorkspaceEdit, String> {
    let mut read = |path: &Path| snapshot.source(path);
    let fixed = fixing::fix(&snapshot.analysis.files[0].path, &mut read, Safety::Safe)?;
    let changes = fixed.changed.iter().filter_map(|&number| {
        let file = &fixed.analysis.files[number];
        let document = &snapshot.documents[snapshot.file(&file.identity)?];
        Some((document, edits::difference(&document.text.string, file.text())))
    });
    Ok(edits::workspace_edit(changes))
}
