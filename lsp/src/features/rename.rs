//! Renaming an atom, type, feature, value, variable or word, unless that would change the grammar.

use super::definition::declarations;
use super::references::Reach;
use crate::edits;
use crate::family::Family;
use crate::paths::file_name;
use crate::snapshot::View;
use crate::symbol::{Mention, Role, Symbol, Usage, mention_at};
use cgc_compiler::names::is_greek;
use cgc_core::Calculus;
use cgc_core::text::{escaped, nfc, normal_word, spelled};
use cgc_syntax::ast::word;
use cgc_syntax::lexer::{Token, tokens};
use cgc_syntax::{Edit, Span};
use tower_lsp::lsp_types::{Position, PrepareRenameResponse, WorkspaceEdit};

fn renamable(view: View<'_>, offset: u32) -> Option<Mention<'_>> {
    mention_at(view, offset).filter(|mention| !declarations(view, &mention.symbol).is_empty())
}

pub fn prepare(view: View, offset: u32) -> Option<PrepareRenameResponse> {
    let Mention { symbol, place, .. } = renamable(view, offset)?;
    let (range, placeholder) = (view.snapshot.range(place), symbol.name.into_owned());
    Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder })
}

/// The new name in normal form, if a symbol of this role can have it.
fn checked(role: Role, typed: &str) -> Result<String, String> {
    let name = match role {
        Role::Word => normal_word(&word(typed)).into_owned(),
        Role::Variable(_) if !typed.starts_with('?') && !is_greek(typed) => {
            format!("?{}", nfc(typed))
        }
        _ => nfc(typed).into_owned(),
    };
    let lexed: Vec<(Token, Span)> = tokens(&name, Span::new(0, name.len())).collect();
    let is = |token| lexed == [(token, Span::new(0, name.len()))];
    let fits = match role {
        Role::Word => !name.is_empty(),
        Role::Variable(_) => is(Token::Variable) || is_greek(&name),
        // After a slash, `_` would be read as a restriction on it.
        Role::Category => {
            is(Token::Word) && !is_greek(&name) && name != "coordinator" && !name.starts_with('_')
        }
        Role::Feature | Role::Value(_) => is(Token::Word) && !is_greek(&name),
    };
    if fits { Ok(name) } else { Err(format!("`{typed}` cannot be used as this name")) }
}

fn refusal(view: View, symbol: &Symbol, name: &str) -> Option<String> {
    // A value that two features share could no longer be written alone.
    let role = if let Role::Value(_) = symbol.role { Role::Value(None) } else { symbol.role };
    if name != symbol.name && !declarations(view, &Symbol { role, name: name.into() }).is_empty() {
        let main = file_name(&view.analysis().files[0].path);
        return Some(format!("`{name}` is already in use in the grammar of {main}"));
    }
    let has_default =
        |name: &str| ["s", "np", "n"].iter().any(|atom| atom.eq_ignore_ascii_case(name));
    let by_name =
        symbol.role == Role::Category && view.analysis().grammar.calculus() == Calculus::Axiomatic;
    if by_name
        && !name.eq_ignore_ascii_case(&symbol.name)
        && (has_default(&symbol.name) || has_default(name))
    {
        return Some("the axiomatic calculus knows `s`, `np` and `n` by name, so this could change the grammar".into());
    }
    let mut files = view.analysis().files.iter().zip(&view.snapshot.documents);
    files.find_map(|(file, document)| {
        let mut broken =
            file.tree.broken.iter().flat_map(|broken| tokens(file.text(), broken.span));
        let (_, span) = broken.find(|(_, span)| word(span.of(file.text())) == symbol.name)?;
        let line = document.text.position(span.start).line + 1;
        Some(format!(
            "line {line} of {} has `{}` and an error; mend it first",
            file_name(&file.path),
            symbol.name
        ))
    })
}

/// How `name` is written in place of `old`.
fn written(symbol: &Symbol, usage: Usage, old: &str, name: &str) -> String {
    match (symbol.role, usage) {
        (_, Usage::InSentence) => {
            let mut letters = name.chars();
            let capital =
                old.starts_with(char::is_uppercase) && !symbol.name.starts_with(char::is_uppercase);
            let first: String =
                letters.by_ref().take(usize::from(capital)).flat_map(char::to_uppercase).collect();
            escaped(&(first + letters.as_str()))
        }
        (Role::Word, _) => spelled(name).into_owned(),
        _ => name.into(),
    }
}

pub fn rename(
    view: View,
    family: &Family,
    position: Position,
    typed: &str,
) -> Option<Result<WorkspaceEdit, String>> {
    let symbol = renamable(view, view.text().offset(position))?.symbol;
    Some(checked(symbol.role, typed.trim()).and_then(|name| {
        let reach = Reach::of(view, symbol.clone(), family)?;
        let refused =
            reach.grammars.iter().find_map(|(view, symbol)| refusal(*view, symbol, &name));
        refused.map_or(Ok(()), Err)?;
        Ok(edits::workspace_edit(reach.files.into_values().map(|(document, spans)| {
            let edit = |(span, usage): (Span, Usage)| {
                Edit::new(span, written(&symbol, usage, span.of(&document.text.string), &name))
            };
            (document, spans.into_iter().map(edit).collect())
        })))
    }))
}
