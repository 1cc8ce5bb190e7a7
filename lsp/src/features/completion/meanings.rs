//! Constants inside a term, and sorts inside a type.

use super::item::{item, replacing};
use crate::snapshot::View;
use cgc_compiler::internal::typing::lookup;
use cgc_core::internal::text::is_letter;
use cgc_syntax::Span;
use cgc_syntax::ast::Body;
use cgc_syntax::lexer::{Token, significant, tokens};
use tower_lsp::lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionList};

/// `head` is a statement up to the cursor. There is no answer unless it ends in a term or a type.
pub fn complete(view: View, head: Span) -> Option<CompletionList> {
    let text = view.tree().text.as_str();
    let (last, span) = tokens(text, head).last()?;
    let before_name = head.of(text).trim_end_matches(is_letter);
    let typed = Span { start: head.start + before_name.len() as u32, ..head };
    let items = if last == Token::Unclosed && span.of(text).starts_with('{') {
        // What follows a lambda is a new name.
        let binds = before_name.rsplit('.').next().is_some_and(|rest| {
            rest.rsplit('{').next().is_some_and(|rest| rest.contains(['\\', 'λ']))
        });
        if binds { Vec::new() } else { constants(view) }
    } else if last != Token::Comment && expects_sort(text, head) {
        sorts(view)
    } else {
        return None;
    };
    let items = items.into_iter().map(|item| replacing(view, typed, item.label.clone(), item));
    Some(CompletionList { is_incomplete: false, items: items.collect() })
}

fn expects_sort(text: &str, head: Span) -> bool {
    let marked = significant(text, head);
    let sign = match marked.first() {
        Some((Token::Keyword("denotes"), _)) => Token::Equals,
        Some((Token::Keyword("constant"), _)) => Token::Colon,
        Some((Token::Keyword("sort"), _)) => Token::Keyword("<"),
        _ => return false,
    };
    marked.iter().any(|(token, _)| *token == sign)
}

fn constants(view: View) -> Vec<CompletionItem> {
    let typed = lookup::constants(view.analysis()).into_iter();
    typed.map(|(name, of)| item(&name, Kind::CONSTANT, Some(of))).collect()
}

fn sorts(view: View) -> Vec<CompletionItem> {
    let mut names = vec!["e", "t"];
    for file in &view.analysis().files {
        for statement in &file.tree.statements {
            if let Body::Sort(sorts, _) = &statement.body {
                names.extend(sorts.iter().map(|sort| sort.of(file.text())));
            }
        }
    }
    names.into_iter().map(|name| item(name, Kind::STRUCT, Some("sort".into()))).collect()
}
