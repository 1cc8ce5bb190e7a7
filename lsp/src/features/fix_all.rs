//! Fix All: what `cgc check --fix` would do to a grammar, as one edit.

use crate::snapshot::Snapshot;
use crate::{edits, paths};
use cgc_compiler::testing::{Outcome, all_diagnostics};
use cgc_compiler::{Analysis, Safety, Source, fixing};
use std::path::Path;
use tower_lsp::lsp_types::{CodeActionKind, WorkspaceEdit};

pub const KIND: CodeActionKind = CodeActionKind::new("source.fixAll.cgc");

pub fn has_work(analysis: &Analysis, outcomes: &[Outcome]) -> bool {
    all_diagnostics(analysis, outcomes)
        .iter()
        .any(|found| found.fixes.first().is_some_and(|fix| fix.safety == Safety::Safe))
}

pub fn edit(snapshot: &Snapshot) -> Result<WorkspaceEdit, String> {
    // Only the snapshot's own files are read, as the edit has to fit their texts.
    let mut read = |path: &Path| {
        let identity = paths::identity(path);
        let file = snapshot.file(&identity).ok_or("it is not part of this grammar")?;
        Ok(Source { identity, text: snapshot.documents[file].text.string.clone(), note: None })
    };
    let fixed = fixing::fix(&snapshot.analysis.files[0].path, &mut read, Safety::Safe)?;
    let changes = fixed.changed.iter().filter_map(|&number| {
        let file = &fixed.analysis.files[number];
        let document = &snapshot.documents[snapshot.file(&file.identity)?];
        Some((document, edits::difference(&document.text.string, file.text())))
    });
    Ok(edits::workspace_edit(changes))
}
