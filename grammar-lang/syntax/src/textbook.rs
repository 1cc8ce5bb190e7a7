//! Statements that are spelled as in a textbook or in another tool, and how cgc spells them.

use crate::ast::Body;
use crate::lexer::{Token, significant, tokens};
use crate::parse::parse_plainly;
use crate::{Edit, Span, SyntaxError, apply_edits};
use cgc_core::internal::meaning::{Dialect, parse};

/// What others write between a word and its category. A sign comes before any that it starts with.
const SEPARATORS: [&str; 8] = [":=", "->", "=>", "→", "⇒", "⊢", "≔", ":"];

/// The error for a broken statement, if its spelling is one that is known from elsewhere.
pub fn recognise(text: &str, statement: Span) -> Option<SyntaxError> {
    let marked = significant(text, statement);
    if matches!(marked.first()?.0, Token::Keyword(_)) {
        return None;
    }
    stranded_option(text, statement, &marked)
        .or_else(|| foreign_entry(text, statement, &marked))
        .or_else(|| undirected_slash(text, &marked))
}

/// `means { … }` or `readings 2` on the line after its test.
fn stranded_option(text: &str, statement: Span, marked: &[(Token, Span)]) -> Option<SyntaxError> {
    let &[(_, first), (second, _), ..] = marked else { return None };
    let option = first.of(text);
    if !matches!(
        (option, second),
        ("means" | "prefers", Token::Term) | ("readings" | "as", Token::Word) | ("as", Token::Open)
    ) || marked.iter().any(|(token, _)| *token == Token::Colon)
    {
        return None;
    }
    let mut error = SyntaxError::new(first, format!("`{option}` belongs on the line of its test"));
    error.help = Some("a test is one line: `accept \"John sleeps\" means { sleep(john) }`".into());
    let before = text[..statement.start as usize].trim_end();
    let line = Span::new(before.rfind(['\n', '\r']).map_or(0, |at| at + 1), before.len());
    let joined = format!("{} {}", line.of(text), statement.of(text));
    let has_comment = tokens(text, line).any(|(token, _)| token == Token::Comment);
    if has_comment || !matches!(body_of(&joined), Some(Body::Test(_))) {
        return Some(error);
    }
    let gap = Span { start: line.end, end: statement.start };
    Some(error.fixed("join it to the test above", vec![Edit::new(gap, " ")], true))
}

/// `John := NP`, `John -> NP` and `John : NP : john'`.
fn foreign_entry(text: &str, statement: Span, marked: &[(Token, Span)]) -> Option<SyntaxError> {
    let separator = separator(text, marked)?;
    let last = marked.last()?.1;
    // The colon of `case=?c:oblique` is no second one.
    let is_second = |pair: &&[(Token, Span)]| {
        pair[1].0 == Token::Colon
            && pair[1].1.start >= separator.end
            && pair[0].0 != Token::Variable
    };
    let colon = marked.windows(2).find(is_second).map(|pair| &pair[1]);
    let mut edits = Vec::new();
    let mut is_sure = true;
    if separator.of(text) != ":" {
        edits.push(Edit::new(separator, ":"));
    }
    if let Some(&(_, colon)) = colon {
        // A weight or an attribute stays after the braces.
        let rest = Span { start: colon.end, end: last.end }.of(text);
        let rest = rest.split_once(" @").map_or(rest, |(term, _)| term).trim_end();
        let (written, end) = (rest.trim_start(), colon.end as usize + rest.len());
        parse(written, Dialect::Cgc).ok()?;
        // A bar may as well start the next category, and a comma or an atom the next entry.
        is_sure = !written.contains(['|', '/']) && separator_count(text, marked) == 2;
        let start = text[..colon.start as usize].trim_end().len();
        edits.push(Edit::new(Span::new(start, end), format!(" {{ {written} }}")));
    }
    let first = edits.first()?.span;
    let back = statement.start.wrapping_neg();
    let local = edits.iter().map(|edit| Edit::new(edit.span.shifted(back), &edit.text)).collect();
    let mended = apply_edits(statement.of(text), local);
    let is_entry = matches!(body_of(&mended), Some(Body::Entry(..)));
    let mut error = match colon.filter(|_| first != separator) {
        Some(&(_, colon)) if is_entry => {
            SyntaxError::new(colon, "a meaning goes in braces, not after a second colon")
        }
        Some(_) => return None,
        None => SyntaxError::new(
            separator,
            format!("a word and its category have `:` between them, not `{}`", separator.of(text)),
        ),
    };
    error.help = Some("an entry looks like `John : np { john }`".into());
    error.word = Some(Span { start: statement.start, end: separator.start });
    let title = format!("write `{}`", cgc_core::internal::text::shortened(mended.trim(), 80));
    Some(if is_entry { error.fixed(title, edits, is_sure) } else { error })
}

/// The first of the [`SEPARATORS`] outside quotes that has a word before it and no colon soon after.
fn separator(text: &str, marked: &[(Token, Span)]) -> Option<Span> {
    let found = marked.iter().enumerate().skip(1).find_map(|(at, &(token, span))| {
        if matches!(token, Token::Quoted | Token::Term | Token::Pattern | Token::Unclosed) {
            return None;
        }
        // In `John->NP` the hyphen is read as the end of the word.
        let is_split = span.of(text) == ">" && text[..span.start as usize].ends_with('-');
        let start = span.start as usize - usize::from(is_split);
        let sign = SEPARATORS.iter().find(|sign| text[start..].starts_with(**sign))?;
        Some((marked[at - 1].0, Span::new(start, start + sign.len())))
    });
    // After a comma, the sign is itself one of the words.
    found.filter(|(before, _)| *before != Token::Comma).map(|(_, span)| span)
}

fn separator_count(text: &str, marked: &[(Token, Span)]) -> usize {
    let starts_one =
        |at: &Span| SEPARATORS.iter().any(|sign| text[at.start as usize..].starts_with(sign));
    let colons = marked.iter().filter(|(token, _)| *token == Token::Colon).count();
    let first = marked.iter().find(|(_, at)| starts_one(at));
    colons + usize::from(first.is_none_or(|(token, _)| *token != Token::Colon))
}

/// `(S|NP)/NP`, with Steedman's slash that looks either way.
fn undirected_slash(text: &str, marked: &[(Token, Span)]) -> Option<SyntaxError> {
    let count =
        |kind: Token, list: &[(Token, Span)]| list.iter().filter(|(t, _)| *t == kind).count();
    let has_call =
        marked.windows(2).any(|pair| matches!((pair[0].0, pair[1].0), (Token::Word, Token::Open)));
    if has_call || count(Token::Open, marked) != count(Token::Close, marked) {
        return None;
    }
    let (mut depth, mut brackets) = (0, 0);
    let &(_, bar) = marked.iter().find(|(token, _)| {
        depth += i32::from(*token == Token::Open) - i32::from(*token == Token::Close);
        brackets +=
            i32::from(*token == Token::OpenFeatures) - i32::from(*token == Token::CloseFeatures);
        *token == Token::Bar && depth > 0 && brackets == 0
    })?;
    let message = format!("`{}` parts whole categories, and is no slash", bar.of(text));
    let mut error = SyntaxError::new(bar, message);
    error.help = Some(UNDIRECTED.into());
    Some(error)
}

/// How to write a slash that looks either way.
pub const UNDIRECTED: &str = "for an argument on either side, give the word one category with `/` and one with `\\`; `calculus ccg` also has the slash `/\\`";

fn body_of(statement: &str) -> Option<Body> {
    parse_plainly(statement, Span::new(0, statement.len())).ok().map(|statement| statement.body)
}
