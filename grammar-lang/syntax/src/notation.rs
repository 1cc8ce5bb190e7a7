//! The notation that a file declares, and conversion to another.

use crate::ast::{Body, Category};
use crate::group::group;
use crate::lexer::{Token, tokens};
use crate::{Edit, Span, Tree, apply_edits};
use cgc_core::notation::Notation;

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
    let from = declared_notation(tree)
        .map_or(Ok(Notation::default()), |(name, known)| known.ok_or(name))?;
    let rewrite = |category: &Category, text: &str| {
        let grouped = group(category, text, from).ok()?;
        Some(if from == to {
            category.span.of(text).into()
        } else {
            grouped.rewritten(text, to, None)
        })
    };
    let mut edits: Vec<Edit> = (tree.statements.iter())
        .filter_map(
            |statement| if let Body::Notation(name) = statement.body { Some(name) } else { None },
        )
        .map(|name| Edit::new(name, to.name()))
        .collect();
    edits.extend(edits.is_empty().then(|| declare_notation(tree, to)));
    for category in tree.statements.iter().flat_map(|statement| statement.categories()) {
        edits.push(Edit::new(category.span, rewrite(category, &tree.text).ok_or(category.span)?));
    }
    let rewritten: Vec<_> =
        tree.written.iter().map(|written| rewrite(&written.category, &written.text)).collect();
    for (offset, each) in tree.uses() {
        let span = each.span.shifted(offset);
        edits.push(Edit::new(span, rewritten[each.written as usize].clone().ok_or(span)?));
    }
    Ok(apply_edits(&tree.text, edits))
}
