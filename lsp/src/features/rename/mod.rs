//! Renaming anything that a grammar names, unless that would change the grammar.

mod trial;

use super::definition::declarations;
use super::references::Reach;
use crate::edits;
use crate::family::Family;
use crate::paths::file_name;
use crate::snapshot::{Document, View};
use crate::symbol::{Mention, Role, Symbol, Usage, mention_at, mentions};
use cgc_compiler::internal::Place;
use cgc_compiler::internal::declarations::names::{Named, is_greek};
use cgc_compiler::internal::typing::lookup;
use cgc_core::internal::Calculus;
use cgc_core::internal::meaning::{Dialect, Term, parse};
use cgc_core::internal::text::{escaped, nfc, normal_word, spelled};
use cgc_syntax::ast::word;
use cgc_syntax::lexer::{Token, tokens};
use cgc_syntax::{Edit, Span};
use std::collections::BTreeMap;
use tower_lsp::lsp_types::{Position, PrepareRenameResponse, WorkspaceEdit};
use trial::{Changes, Trial, follow_word};

fn renamable(view: View<'_>, offset: u32) -> Option<Mention<'_>> {
    let is_stack =
        |symbol: &Symbol| matches!(symbol.role, Role::Variable(_)) && symbol.name.starts_with('$');
    mention_at(view, offset).filter(|Mention { symbol, .. }| {
        !is_stack(symbol) && !declarations(view, symbol).is_empty()
    })
}

/// What no new name would help is refused before the user is asked for one.
pub fn prepare(view: View, offset: u32) -> Option<Result<PrepareRenameResponse, String>> {
    let Mention { symbol, place, .. } = renamable(view, offset)?;
    if let Some(reason) = refusal(view, &symbol, &symbol.name) {
        return Some(Err(reason));
    }
    let range = view.snapshot.range(place);
    let placeholder = symbol.name.into_owned();
    Some(Ok(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder }))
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
        Role::Category | Role::Parameter(_) => {
            is(Token::Word) && !is_greek(&name) && name != "coordinator" && !name.starts_with('_')
        }
        Role::Constant => {
            parse(&name, Dialect::Cgc).is_ok_and(|parsed| parsed.term == Term::constant(&name))
        }
        Role::Sort => is(Token::Word) && !["e", "t"].contains(&name.as_str()),
        Role::Feature | Role::Value(_) | Role::Set | Role::Paradigm => {
            is(Token::Word) && !is_greek(&name)
        }
    };
    if fits { Ok(name) } else { Err(format!("`{typed}` cannot be used as this name")) }
}

/// Whether some mention in the grammar has `name`, and a role and a place that `wanted` picks.
fn is_mentioned(view: View, name: &str, wanted: impl Fn(&Mention) -> bool) -> bool {
    let mut is_found = false;
    for (file, document) in view.snapshot.documents.iter().enumerate() {
        mentions(View { file, ..view }, document.text.whole(), |each| {
            is_found |= each.symbol.name == name && wanted(&each)
        });
    }
    is_found
}

/// Whether `symbol` under the new `name` would be taken for something else, or the other way round.
fn is_taken(view: View, symbol: &Symbol, name: &str) -> bool {
    let names = &view.analysis().names;
    let is_declared = |role| !declarations(view, &Symbol { role, name: name.into() }).is_empty();
    let is_parameter = || {
        names.aliases.iter().any(|alias| {
            alias
                .parameters
                .iter()
                .any(|&span| nfc(view.analysis().text(alias.place.with(span))) == name)
        })
    };
    let has_paradigms = !names.paradigms.is_empty();
    match symbol.role {
        // A value that two features share could no longer be written alone.
        Role::Value(_) | Role::Set => {
            is_declared(Role::Value(None)) || is_declared(Role::Set) || is_parameter()
        }
        Role::Category => is_declared(Role::Category) || is_parameter(),
        Role::Parameter(scope) => is_mentioned(view, name, |each| {
            each.place.file == scope.file && scope.span.contains(each.place.span)
        }),
        // A paradigm's values go to the variable that has the name of their feature.
        Role::Feature => {
            is_declared(Role::Feature)
                || (has_paradigms && is_mentioned(view, &format!("?{name}"), |_| true))
        }
        Role::Variable(_) => {
            is_declared(symbol.role)
                || (has_paradigms
                    && names.signature.feature_named(name.trim_start_matches('?')).is_some())
        }
        // Listing a word takes it out of its open class.
        Role::Word => {
            is_declared(Role::Word)
                || (!view.analysis().grammar.any_entries(name).is_empty()
                    && is_mentioned(view, name, |each| each.usage == Usage::InSentence))
        }
        Role::Paradigm | Role::Constant | Role::Sort => is_declared(symbol.role),
    }
}

/// Why a variable cannot be renamed where it stands: a type brings its own variables into each category that names it.
fn shared_variable(view: View, symbol: &Symbol, name: &str) -> Option<String> {
    let Role::Variable(scope) = symbol.role else { return None };
    let aliases = &view.analysis().names.aliases;
    let is_in_type = |place: Place| {
        aliases
            .iter()
            .any(|alias| alias.place.file == place.file && alias.statement.contains(place.span))
    };
    let mut names_type = false;
    mentions(View { file: scope.file, ..view }, scope.span, |each| {
        let is_type = matches!(view.analysis().names.get(&each.symbol.name), Some(Named::Alias(_)));
        names_type |= is_type && scope.span.contains(each.place.span);
    });
    let may_meet = |each: &Mention| {
        each.symbol.role != symbol.role
            && (is_in_type(scope) || (names_type && is_in_type(each.place)))
    };
    let shared =
        [&*symbol.name, name].into_iter().find(|name| is_mentioned(view, name, may_meet))?;
    Some(format!(
        "`{shared}` may be shared between a type and the categories that name it, so this could change the grammar"
    ))
}

fn refusal(view: View, symbol: &Symbol, name: &str) -> Option<String> {
    if symbol.role == Role::Word {
        let lexicon = &view.analysis().lexicon;
        if !lexicon.stems(&symbol.name).is_empty()
            || lexicon.entries_of(&symbol.name).iter().any(|each| each.origin.cell.is_some())
        {
            return Some(format!(
                "`{}` is inflected, and its other forms would not follow; change the stem by hand",
                symbol.name
            ));
        }
    }
    if symbol.role == Role::Constant && lookup::is_also_a_word(view.analysis(), &symbol.name) {
        return Some(format!(
            "the word `{}` means itself, and would not follow; give its entry a term first",
            symbol.name
        ));
    }
    if let Some(reason) = shared_variable(view, symbol, name) {
        return Some(reason);
    }
    if name != symbol.name && is_taken(view, symbol, name) {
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

pub fn rename<'a>(
    view: View<'a>,
    family: &'a Family,
    position: Position,
    typed: &str,
) -> Option<Result<WorkspaceEdit, String>> {
    let symbol = renamable(view, view.text().offset(position))?.symbol;
    Some(checked(symbol.role, typed.trim()).and_then(|name| {
        let reach = Reach::of(view, symbol.clone(), family)?;
        let refused =
            reach.grammars.iter().find_map(|(view, symbol)| refusal(*view, symbol, &name));
        if let Some(reason) = refused {
            return Err(reason);
        }
        let edits_of = |(file, (document, spans)): (_, (&'a Document, BTreeMap<Span, Usage>))| {
            let edit = |(span, usage): (Span, Usage)| {
                Edit::new(span, written(&symbol, usage, span.of(&document.text.string), &name))
            };
            (file, (document, spans.into_iter().map(edit).collect()))
        };
        let mut changes: Changes = reach.files.into_iter().map(edits_of).collect();
        let try_out = |changes: &Changes| -> Vec<Trial> {
            reach.grammars.iter().filter_map(|(view, _)| Trial::of(*view, changes)).collect()
        };
        let mut trials = try_out(&changes);
        if symbol.role == Role::Word && follow_word(&trials, &symbol.name, &name, &mut changes) {
            trials = try_out(&changes);
        }
        if symbol.role == Role::Constant && trials.iter().any(Trial::captures_a_constant) {
            return Err(format!("`{name}` is a variable in a term that has `{}`", symbol.name));
        }
        let harm = trials.iter().find_map(Trial::harm);
        harm.map_or_else(|| Ok(edits::workspace_edit(changes.into_values())), Err)
    }))
}
