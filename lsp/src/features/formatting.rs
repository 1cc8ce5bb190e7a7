//! Formatting, as `cgc fmt` does it.

use crate::snapshot::View;
use tower_lsp::lsp_types::TextEdit;

pub fn format(view: View) -> Vec<TextEdit> {
    view.text().edit_to(&cgc_syntax::format::format(view.tree())).into_iter().collect()
}
