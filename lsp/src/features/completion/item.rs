//! One thing to offer.

use crate::snapshot::View;
use cgc_syntax::Span;
use tower_lsp::lsp_types::{CompletionItem, CompletionItemKind as Kind, TextEdit};

pub fn item(label: &str, kind: Kind, detail: Option<String>) -> CompletionItem {
    CompletionItem { label: label.into(), kind: Some(kind), detail, ..Default::default() }
}

pub fn replacing(view: View, span: Span, text: String, item: CompletionItem) -> CompletionItem {
    CompletionItem { text_edit: Some(TextEdit::new(view.text().range(span), text).into()), ..item }
}
