//! The formatter, which changes only white space, and conversion between notations.

use crate::ast::{Body, Category};
use crate::group::group;
use crate::lexer::{Token, tokens};
use crate::lines::line_end;
use crate::{Edit, Span, Tree, apply_edits};
use cgc_core::notation::Notation;

/// The text of `tree`, formatted. Broken statements stay as they are.
pub fn format(tree: &Tree) -> String {
    let (text, newline) = (tree.text.as_str(), tree.newline());
    let entries = tree.chunks.iter().flat_map(|(at, chunk)| chunk.lines.iter().map(|line| line.span.shifted(*at)));
    let mut sound: Vec<Span> = entries.chain(tree.statements.iter().map(|statement| statement.span)).collect();
    sound.sort_unstable();
    let (mut sound, mut broken) = (sound.into_iter().peekable(), tree.broken.iter().map(|b| b.span).peekable());
    let (mut out, mut at, mut blank, mut brackets) = (String::with_capacity(text.len()), 0, false, 0);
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
            out.push_str(if sound.peek().is_some_and(|span| span.start < line.start) { "  " } else { "" });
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

/// The notation that a file declares, and where it names it.
pub fn declared_notation(tree: &Tree) -> Option<(Span, Option<Notation>)> {
    tree.statements.iter().find_map(|statement| match statement.body {
        Body::Notation(name) => Some((name, Notation::from_name(name.of(&tree.text)))),
        _ => None,
    })
}

/// The edit that makes a file declare `notation`, leaving its categories as they are.
pub fn declare_notation(tree: &Tree, notation: Notation) -> Edit {
    if let Some((name, _)) = declared_notation(tree) {
        return Edit::new(name, notation.name());
    }
    let mut statements = tokens(&tree.text, Span::new(0, tree.text.len()));
    let first = statements.find(|(token, _)| !matches!(token, Token::Comment | Token::Newline));
    let start = first.map_or(0, |(_, span)| tree.lines_around(span).start);
    Edit::new(Span::at(start), format!("notation {}{}", notation.name(), tree.newline()))
}

/// The same grammar in notation `to`. Fails with the place of whatever has no clear reading.
pub fn convert(tree: &Tree, to: Notation) -> Result<String, Span> {
    if let Some(broken) = tree.broken.first() {
        return Err(broken.error.span);
    }
    let from = declared_notation(tree).map_or(Ok(Notation::default()), |(name, known)| known.ok_or(name))?;
    let rewrite = |category: &Category, text: &str| {
        let grouped = group(category, text, from).ok()?;
        Some(if from == to { category.span.of(text).into() } else { grouped.rewritten(text, to, None) })
    };
    let mut edits: Vec<Edit> = (tree.statements.iter())
        .filter_map(|statement| if let Body::Notation(name) = statement.body { Some(name) } else { None })
        .map(|name| Edit::new(name, to.name()))
        .collect();
    edits.extend(edits.is_empty().then(|| declare_notation(tree, to)));
    for category in tree.statements.iter().flat_map(|statement| statement.categories()) {
        edits.push(Edit::new(category.span, rewrite(category, &tree.text).ok_or(category.span)?));
    }
    let rewritten: Vec<_> = tree.written.iter().map(|written| rewrite(&written.category, &written.text)).collect();
    for (offset, each) in tree.uses() {
        let span = each.span.shifted(offset);
        edits.push(Edit::new(span, rewritten[each.written as usize].clone().ok_or(span)?));
    }
    Ok(apply_edits(&tree.text, edits))
}
