//! Document and workspace symbols.

use crate::snapshot::{Document, View};
use crate::sources::Known;
use cgc_compiler::internal::report::wording::abridged;
use cgc_core::internal::text::nfc;
use cgc_engine::internal::Cancel;
use cgc_syntax::ast::Body;
use cgc_syntax::{Reader, Span, Tree};
use std::sync::Arc;
use tower_lsp::lsp_types::{DocumentSymbol, Location, SymbolInformation, SymbolKind};

/// An outline is asked for after every edit, so that of a large lexicon is cut short.
const MOST_IN_DOCUMENT: usize = 5_000;
const MOST_FOUND: usize = 500;

#[derive(Clone, Copy)]
struct Item {
    kind: SymbolKind,
    name: Span,
    whole: Span,
    detail: Option<Span>,
}

/// The declarations and tests, then the words. A feature's values follow it.
fn items(tree: &Tree) -> impl Iterator<Item = Item> {
    let declared = tree.statements.iter().flat_map(|statement| {
        let item = |kind, name, detail| Item { kind, name, whole: statement.span, detail };
        let part = |kind, name| Item { kind, name, whole: name, detail: None };
        match &statement.body {
            Body::Atoms(atoms) => {
                atoms.iter().map(|&atom| part(SymbolKind::STRUCT, atom)).collect()
            }
            Body::Values(name, values) => {
                vec![item(SymbolKind::CONSTANT, *name, Some(values.span))]
            }
            Body::Sort(sorts, _) => {
                sorts.iter().map(|&sort| part(SymbolKind::STRUCT, sort)).collect()
            }
            Body::Paradigm(name, _) => vec![item(SymbolKind::CLASS, *name, None)],
            Body::Type(name, _, category) => {
                vec![item(SymbolKind::INTERFACE, *name, Some(category.span))]
            }
            Body::Feature(name, values) => {
                let values = values.iter().map(|&value| part(SymbolKind::ENUM_MEMBER, value));
                std::iter::once(item(SymbolKind::ENUM, *name, None)).chain(values).collect()
            }
            Body::Test(test) => {
                vec![item(SymbolKind::EVENT, statement.span.to(test.sentence), None)]
            }
            _ => Vec::new(),
        }
    });
    let words = tree.chunks.iter().flat_map(|(offset, chunk)| {
        chunk.lines.iter().flat_map(move |line| {
            let uses = chunk.uses_of(line);
            let whole = line.span.shifted(*offset);
            let detail = uses
                .first()
                .zip(uses.last())
                .map(|(first, last)| first.span.to(last.span).shifted(*offset));
            let item = move |name: &Span| Item {
                kind: SymbolKind::FUNCTION,
                name: name.shifted(*offset),
                whole,
                detail,
            };
            chunk.words_of(line).iter().map(item)
        })
    });
    let constants = tree.constants().flat_map(|(offset, each)| {
        each.names.iter().map(move |name| Item {
            kind: SymbolKind::CONSTANT,
            name: name.shifted(offset),
            whole: each.span.shifted(offset),
            detail: Some(each.of.shifted(offset)),
        })
    });
    declared.chain(constants).chain(words)
}

fn name(item: &Item, text: &str) -> String {
    let written = item.name.of(text);
    let word = (item.kind == SymbolKind::FUNCTION).then(|| cgc_syntax::ast::word(written));
    // The protocol forbids a blank name.
    abridged(word.as_deref().filter(|word| !word.trim().is_empty()).unwrap_or(written))
}

#[expect(deprecated, reason = "the protocol's structs still have a `deprecated` field")]
pub fn of_document(view: View) -> Vec<DocumentSymbol> {
    let text = view.text();
    let mut symbols = Vec::<DocumentSymbol>::new();
    for item in items(view.tree()).take(MOST_IN_DOCUMENT) {
        let symbol = DocumentSymbol {
            name: name(&item, &text.string),
            detail: item
                .detail
                .map(|detail| abridged(detail.of(&text.string)).replace(['\r', '\n'], " ")),
            kind: item.kind,
            range: text.range(item.whole),
            selection_range: text.range(item.name),
            children: None,
            tags: None,
            deprecated: None,
        };
        match symbols.last_mut() {
            Some(feature) if item.kind == SymbolKind::ENUM_MEMBER => {
                feature.children.get_or_insert_default().push(symbol)
            }
            _ => symbols.push(symbol),
        }
    }
    symbols.sort_by_key(|symbol| symbol.selection_range.start);
    symbols
}

/// Each of `files` that can be read, with its tree. They need not be part of an open grammar.
pub fn read(files: Vec<Known>, cancel: &Cancel) -> impl Iterator<Item = (Document, Arc<Tree>)> {
    files.into_iter().take_while(|_| !cancel.is_cancelled()).filter_map(|file| {
        let document = file.read()?;
        let tree = Reader::default().read(document.text.string.clone());
        Some((document, tree))
    })
}

/// The symbols whose names hold `query`, in any case. The shortest, and so the closest, come first.
#[expect(deprecated, reason = "the protocol's structs still have a `deprecated` field")]
pub fn search(
    files: impl Iterator<Item = (Document, Arc<Tree>)>,
    query: &str,
) -> Vec<SymbolInformation> {
    let query = nfc(query).to_lowercase();
    let mut found = Vec::new();
    for (Document { uri, text, .. }, tree) in files {
        let matches = |item: &Item| nfc(item.name.of(&text.string)).to_lowercase().contains(&query);
        let mut items: Vec<Item> = items(&tree).filter(matches).collect();
        items.sort_by_key(|item| item.name.range().len());
        found.extend(items.iter().take(MOST_FOUND).map(|item| SymbolInformation {
            name: name(item, &text.string),
            kind: item.kind,
            location: Location::new(uri.clone(), text.range(item.name)),
            container_name: None,
            tags: None,
            deprecated: None,
        }));
    }
    found.sort_by_key(|symbol| symbol.name.len());
    found.truncate(MOST_FOUND);
    found
}
