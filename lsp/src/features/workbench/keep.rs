//! `cgc/keepSentence`: the edit that makes a sentence a test.

use super::phrase::{Keyword, Phrase};
use crate::edits;
use crate::snapshot::View;
use cgc_syntax::{Edit, Span};
use serde::Deserialize;
use tower_lsp::lsp_types::{TextDocumentIdentifier, WorkspaceEdit};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    phrase: Phrase,
    keyword: Keyword,
}

/// Nothing if the grammar has that test. One that says the opposite is replaced.
pub fn edit(view: View, params: &Params) -> Result<Option<WorkspaceEdit>, String> {
    let statement = params.phrase.statement(params.keyword);
    let (file, edit) = match params.phrase.suppose(view)?.kept() {
        Some(test) if Keyword::of(test) == params.keyword => return Ok(None),
        Some(test) if test.statement.file == view.file => {
            (view.file, Edit::new(test.statement.span, statement))
        }
        Some(test) => {
            // Another file may have another notation, so the test keeps the goal as it has it.
            let own = Phrase::read(view.analysis().text(test.statement));
            let statement = own.map_or(statement, |own| own.statement(params.keyword));
            (test.statement.file, Edit::new(test.statement.span, statement))
        }
        None => (view.file, addition(view, &statement)),
    };
    Ok(Some(edits::workspace_edit([(&view.snapshot.documents[file], vec![edit])])))
}

/// Below the file's last test. The first goes at the end, after an empty line.
fn addition(view: View, statement: &str) -> Edit {
    let tree = view.tree();
    if let Some((_, last)) = view.tests().last() {
        return tree.line_after(last.statement.span, statement);
    }
    let trailing = &tree.text[tree.text.trim_end().len()..];
    let has_gap = trailing.len() == tree.text.len() || trailing.matches(tree.newline()).count() > 1;
    let gap = if has_gap { "" } else { tree.newline() };
    tree.line_after(Span::at(view.text().whole().end), &format!("{gap}{statement}"))
}
