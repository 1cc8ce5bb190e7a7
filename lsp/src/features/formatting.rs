//! Formatting, as `cgc fmt` does it.

use crate::edits;
use crate::snapshot::View;
use tower_lsp::lsp_types::TextEdit;

pub fn format(view: View) -> Vec<TextEdit> {
    let formatted = cgc_syntax::format::format(view.tree());
    edits::text_edits(view.document(), edits::difference(&view.text().string, &formatted))
}
