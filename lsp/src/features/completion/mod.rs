//! Completion. The statement is usually unfinished, so its tokens say what may come next.

mod files;
mod item;
mod meanings;
mod words;

use self::item::{item, replacing};
use crate::snapshot::View;
use cgc_compiler::internal::Code;
use cgc_compiler::internal::RULES;
use cgc_compiler::internal::declarations::names::Named;
use cgc_compiler::internal::report::wording::abridged;
use cgc_core::internal::Calculus;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::settings::WordClass;
use cgc_core::internal::text::nfc;
use cgc_syntax::Span;
use cgc_syntax::lexer::{STATEMENTS, Token, significant, tokens};
use tower_lsp::lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionList};

/// How many lines back the start of a statement is looked for.
const LONGEST_STATEMENT: usize = 200;

fn plain<'a>(kind: Kind, labels: impl IntoIterator<Item = &'a str>) -> Vec<CompletionItem> {
    labels.into_iter().map(|label| item(label, kind, None)).collect()
}

/// Where the statement that goes on at `offset` starts.
fn statement_start(view: View, offset: u32) -> u32 {
    let tree = view.tree();
    let text = view.tree().text.as_str();
    let mut start = tree.lines_around(Span::at(offset)).start;
    let mut top = start;
    for _ in 0..LONGEST_STATEMENT {
        let Some(before) = text[..top as usize].strip_suffix(['\n', '\r']) else { break };
        top = tree.lines_around(Span::at(before.len() as u32)).start;
        let Some(&(last, _)) = significant(text, Span::new(top as usize, before.len())).last()
        else {
            continue;
        };
        let first = tokens(text, Span { start, end: offset }).next();
        if !matches!(last, Token::Comma | Token::Bar) && !matches!(first, Some((Token::Bar, _))) {
            break;
        }
        start = top;
    }
    start
}

pub fn complete(view: View, offset: u32) -> Option<CompletionList> {
    let text = view.tree().text.as_str();
    let head = Span { start: statement_start(view, offset), end: offset };
    if let Some(list) = meanings::complete(view, head) {
        return Some(list);
    }
    let typing = tokens(text, head).last().filter(|(_, span)| span.end == offset);
    let typed = match typing {
        Some((Token::Comment, _)) => return None,
        Some((Token::Word | Token::Unclosed, span)) => span,
        // What has just been closed may end the line, and Enter must then find nothing to accept.
        Some((token, _)) if token.ends_operand() => return None,
        _ => Span::at(offset),
    };
    let before = significant(text, Span { end: typed.start, ..head });
    // Between backquotes, brackets and slashes are not those of a category.
    if before.iter().filter(|(_, span)| span.of(text) == "`").count() % 2 == 1 {
        return None;
    }
    let keyword =
        if let Some(&(Token::Keyword(keyword), _)) = before.first() { keyword } else { "" };
    if let Some((Token::Unclosed, _)) = typing {
        let inside = typed
            .of(text)
            .starts_with('"')
            .then_some(Span { start: typed.start + 1, end: offset })?;
        return match keyword {
            "import" => files::complete(view, inside),
            "accept" | "reject" => Some(words::complete(view, inside)),
            _ => None,
        };
    }
    let items = expected(view, keyword, &before)
        .into_iter()
        .map(|item| replacing(view, typed, item.label.clone(), item));
    Some(CompletionList { is_incomplete: false, items: items.collect() })
}

/// What may follow the tokens `before`, in a statement that starts with `keyword` or is an entry.
fn expected(view: View, keyword: &str, before: &[(Token, Span)]) -> Vec<CompletionItem> {
    let Some(&(last, _)) = before.last() else {
        return STATEMENTS
            .iter()
            .map(|(keyword, example)| item(keyword, Kind::KEYWORD, Some(example.to_string())))
            .collect();
    };
    let has = |wanted: Token| before.iter().any(|(token, _)| *token == wanted);
    let is_inside = |open, close| {
        before
            .iter()
            .rfind(|(token, _)| [open, close].contains(token))
            .is_some_and(|(token, _)| *token == open)
    };
    let complete = last.ends_operand();
    let settings = |names: &[&str]| plain(Kind::ENUM_MEMBER, names.iter().copied());
    match keyword {
        _ if is_inside(Token::OpenFeatures, Token::CloseFeatures) => features(view, before),
        _ if keyword == "allow" || is_inside(Token::Allow, Token::Close) => {
            plain(Kind::CONSTANT, Code::allowable().map(Code::name))
        }
        _ if matches!(before, [.., (Token::Inflect, _), (Token::Open, _)]) => {
            let paradigms = view.analysis().names.paradigms.iter();
            paradigms.map(|each| item(&each.name, Kind::CLASS, Some("paradigm".into()))).collect()
        }
        // Forms and exceptions are new words.
        _ if keyword == "paradigm" || is_inside(Token::Inflect, Token::Close) => Vec::new(),
        "accept" if complete => {
            plain(Kind::KEYWORD, ["as", "readings", "means", "prefers", "paraphrases"])
        }
        "reject" if complete => plain(Kind::KEYWORD, ["as"]),
        "rules" if complete => plain(Kind::KEYWORD, ["of", "to", "with", "over"]),
        "predict" if complete => plain(Kind::KEYWORD, ["from"]),
        "extrapose" if complete => plain(Kind::KEYWORD, ["over"]),
        _ if !complete && is_in_call(view, before) => {
            values(view, None).into_iter().chain(categories(view)).collect()
        }
        _ if complete
            || matches!(
                last,
                Token::Keyword("readings" | "means" | "prefers") | Token::Stray | Token::Weight
            ) =>
        {
            Vec::new()
        }
        "notation" => settings(&Notation::ALL.map(Notation::name)),
        "calculus" => settings(&cgc_core::internal::CALCULI.map(Calculus::name)),
        "coordination" => settings(&cgc_compiler::internal::COORDINATIONS),
        "matching" => settings(&cgc_compiler::internal::MATCHINGS),
        "equivalence" => settings(&cgc_compiler::internal::EQUIVALENCES),
        "selection" => settings(&cgc_compiler::internal::SELECTIONS),
        "spacing" => settings(&cgc_compiler::internal::SPACINGS),
        "values" if has(Token::Equals) => values(view, None),
        "rules" if matches!(last, Token::Keyword("rules") | Token::Comma) => settings(&RULES),
        "distribute" => {
            let features = &view.analysis().grammar.signature.features;
            features.iter().map(|each| item(&each.name, Kind::PROPERTY, None)).collect()
        }
        "class" if before.len() == 1 => settings(&WordClass::ALL.map(|(_, name)| name)),
        "denotes" | "absorb" | "predict" | "extrapose" | "extract" | "topicalise" => {
            atoms(view).collect()
        }
        "start" | "rule" | "rules" | "derive" => categories(view),
        "type" if has(Token::Equals) => categories(view),
        "accept" | "reject" if has(Token::Keyword("as")) => categories(view),
        "" if has(Token::Colon) => {
            let whole = matches!(last, Token::Colon | Token::Bar)
                .then(|| item("coordinator", Kind::KEYWORD, None));
            categories(view).into_iter().chain(whole).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether the innermost open parenthesis starts the arguments of a type, which may be values.
fn is_in_call(view: View, before: &[(Token, Span)]) -> bool {
    let mut closed = 0;
    for pair in before.windows(2).rev() {
        match pair[1].0 {
            Token::Close => closed += 1,
            Token::Open if closed > 0 => closed -= 1,
            Token::Open => {
                let name = nfc(pair[0].1.of(&view.tree().text));
                return matches!(view.analysis().names.get(&name), Some(Named::Alias(_)));
            }
            _ => {}
        }
    }
    false
}

fn atoms(view: View) -> impl Iterator<Item = CompletionItem> {
    view.analysis()
        .names
        .signature
        .atoms
        .iter()
        .map(|atom| item(atom, Kind::STRUCT, Some("atom".into())))
}

fn categories(view: View) -> Vec<CompletionItem> {
    let analysis = view.analysis();
    let printer = analysis.printer(view.file, &analysis.grammar.cats);
    let aliases = analysis.names.aliases.iter();
    let aliases = aliases.map(|alias| {
        item(
            &alias.name,
            Kind::INTERFACE,
            Some(abridged(
                &alias.cat.map_or_else(|| alias.heading.clone(), |cat| printer.print(cat)),
            )),
        )
    });
    atoms(view).chain(aliases).collect()
}

fn features(view: View, before: &[(Token, Span)]) -> Vec<CompletionItem> {
    let named = if let [.., (_, name), (Token::Equals, _)] = before {
        Some(name.of(&view.tree().text))
    } else {
        None
    };
    let features = view.analysis().names.signature.features.iter().filter(|_| named.is_none());
    let features =
        features.map(|feature| item(&feature.name, Kind::PROPERTY, Some("feature".into())));
    values(view, named).into_iter().chain(features).collect()
}

/// The values and the sets of the feature `named`, or of all.
fn values(view: View, named: Option<&str>) -> Vec<CompletionItem> {
    let names = &view.analysis().names;
    let mut items = Vec::new();
    for (id, feature) in names.signature.feature_ids().zip(&names.signature.features) {
        if named.is_none_or(|name| nfc(name) == feature.name) {
            let sets = names
                .sets
                .iter()
                .filter(|set| set.values.as_ref().is_some_and(|(own, _)| *own == id));
            let all = feature
                .values
                .iter()
                .filter(|_| !feature.is_index())
                .chain(sets.map(|set| &set.name));
            items.extend(
                all.map(|value| item(value, Kind::ENUM_MEMBER, Some(feature.name.clone()))),
            );
        }
    }
    items
}
