//! The formatter, which changes only white space.

use crate::lexer::{Token, tokens};
use crate::lines::line_end;
use crate::{Span, Tree};

/// The text of `tree`, formatted. Broken statements stay as they are.
pub fn format(tree: &Tree) -> String {
    let (text, newline) = (tree.text.as_str(), tree.newline());
    let entries = tree
        .chunks
        .iter()
        .flat_map(|(at, chunk)| chunk.lines.iter().map(|line| line.span.shifted(*at)));
    let mut sound: Vec<Span> =
        entries.chain(tree.statements.iter().map(|statement| statement.span)).collect();
    sound.sort_unstable();
    let (mut sound, mut broken) =
        (sound.into_iter().peekable(), tree.broken.iter().map(|b| b.span).peekable());
    let (mut out, mut at, mut blank, mut brackets) =
        (String::with_capacity(text.len()), 0, false, 0);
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
            write_line(text, line, &mut brackets, &mut out);
        }
        out.push_str(newline);
    }
    out
}

fn write_line(text: &str, line: Span, brackets: &mut i32, out: &mut String) {
    use Token::*;
    let mut previous = None;
    for (token, span) in tokens(text, line) {
        let tight = match (previous, token) {
            (None, _) => true,
            (_, Comment) => false,
            // `/_` would be read as a restriction on the slash.
            (Some(Slash), Word) => !span.of(text).starts_with('_'),
            (Some(Open | OpenFeatures | Slash | Product | Allow), _) => true,
            (_, Close | OpenFeatures | CloseFeatures | Slash | Product | Comma) => true,
            (Some(Equals), _) | (_, Equals) => *brackets > 0,
            _ => false,
        };
        out.push_str(if tight { "" } else { " " });
        match token {
            Term => out.extend(["{ ", span.inner().of(text).trim(), " }"]),
            _ => out.push_str(span.of(text).trim_end()),
        }
        *brackets += i32::from(token == OpenFeatures) - i32::from(token == CloseFeatures);
        previous = Some(token);
    }
}
