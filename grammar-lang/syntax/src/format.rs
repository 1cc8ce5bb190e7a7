//! The formatter, which changes only white space.

use crate::lexer::{Token, significant, tokens};
use crate::lines::line_end;
use crate::{Span, Tree};
use cgc_core::internal::notation::needs_space;

/// The text of `tree`, formatted. Broken statements stay as they are.
pub fn format(tree: &Tree) -> String {
    let (text, newline) = (tree.text.as_str(), tree.newline());
    let entries = tree
        .chunks
        .iter()
        .flat_map(|(at, chunk)| chunk.lines.iter().map(|line| line.span.shifted(*at)));
    let constants = tree.constants().map(|(offset, each)| each.span.shifted(offset));
    let mut sound: Vec<Span> = entries
        .chain(constants)
        .chain(tree.statements.iter().map(|statement| statement.span))
        .collect();
    sound.sort_unstable();
    let (mut sound, mut broken) =
        (sound.into_iter().peekable(), tree.broken.iter().map(|b| b.span).peekable());
    let (mut out, mut at, mut blank) = (String::with_capacity(text.len()), 0, false);
    let mut nesting = Nesting::default();
    while at < text.len() {
        let (end, next) = line_end(text, at);
        let line = Span::new(at, end);
        at = next;
        if tokens(text, line).next().is_none() {
            blank = !out.is_empty();
            continue;
        }
        if std::mem::take(&mut blank) {
            out.push_str(newline);
        }
        while sound.next_if(|span| span.end <= line.start).is_some() {}
        while broken.next_if(|span| span.end <= line.start).is_some() {}
        if broken.peek().is_some_and(|span| span.start < line.end) {
            out.push_str(line.of(text));
        } else {
            out.push_str(if sound.peek().is_some_and(|span| span.start < line.start) {
                "  "
            } else {
                ""
            });
            // A type is left as it is written.
            let statement = sound.peek().filter(|span| span.start < line.end).filter(|span| {
                ["denotes", "constant"].iter().any(|keyword| span.of(text).starts_with(keyword))
            });
            nesting.written_type = statement.and_then(|&statement| {
                significant(text, statement)
                    .pop()
                    .filter(|(token, _)| *token == Token::Type)
                    .map(|(_, span)| span)
            });
            write_line(text, line, &mut nesting, &mut out);
        }
        out.push_str(newline);
    }
    out
}

/// What is open at some point of a statement.
#[derive(Default)]
struct Nesting {
    brackets: i32,
    parentheses: i32,
    /// Brackets hold the values of a form, and stand apart from it.
    has_forms: bool,
    /// The last token was a keyword, so a parenthesis after it is no call.
    follows_keyword: bool,
    written_type: Option<Span>,
}

fn write_line(text: &str, line: Span, open: &mut Nesting, out: &mut String) {
    use Token::*;
    let mut previous = None;
    let mut last_slash = "";
    let mut last_end = line.start;
    for (token, span) in tokens(text, line) {
        if let Some(written) = open.written_type.filter(|written| written.contains(span)) {
            let start = if written.start < span.start && previous.is_some() {
                last_end
            } else {
                span.start
            };
            out.push_str(if written.start == span.start && previous.is_some() { " " } else { "" });
            out.push_str(Span { start, end: span.end }.of(text));
            previous = Some(Word);
            last_end = span.end;
            continue;
        }
        let is_inside = open.brackets > 0;
        let tight = match (previous, token) {
            (None, _) => true,
            (_, Comment) => false,
            (Some(Slash | Product | Prefix), Word | Prefix) => {
                !needs_space(last_slash, span.of(text))
            }
            (Some(Word), Product) if open.follows_keyword => false,
            (Some(Comma | Colon | Bar | Equals | Arrow), Slash | Stack | Product) if !is_inside => {
                false
            }
            (_, Stack) => !open.follows_keyword,
            (
                Some(
                    Open | OpenSet | OpenFeatures | Slash | Product | Prefix | Allow | Inflect
                    | Dots,
                ),
                _,
            ) => true,
            (_, OpenFeatures) => !open.has_forms && previous != Some(Quoted),
            (_, Close | CloseSet | CloseFeatures | Slash | Product | Comma) => true,
            (Some(Word), Open) => !open.follows_keyword,
            (Some(Equals | Colon), _) | (_, Equals | Colon) => is_inside,
            (Some(Bar), _) | (_, Bar) => is_inside || open.parentheses > 0,
            _ => false,
        };
        out.push_str(if tight { "" } else { " " });
        match token {
            Term => out.extend(["{ ", span.inner().of(text).trim(), " }"]),
            _ => out.push_str(span.of(text).trim_end()),
        }
        open.brackets += i32::from(token == OpenFeatures) - i32::from(token == CloseFeatures);
        open.parentheses += i32::from(token == Open) - i32::from(token == Close);
        open.has_forms = token == Inflect || (open.has_forms && open.parentheses > 0);
        open.follows_keyword = token == Word
            && (previous.is_none()
                && matches!(span.of(text), "start" | "rule" | "derive" | "external")
                || matches!(span.of(text), "as" | "for" | "of" | "to" | "with" | "over")
                    && previous.is_some_and(Token::ends_operand));
        last_slash =
            if matches!(token, Slash | Product | Prefix) { span.of(text) } else { last_slash };
        previous = Some(token);
    }
}
