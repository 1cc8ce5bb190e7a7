//! Find references, in every grammar that holds the file.

use crate::snapshot::{Document, View};
use crate::symbol::{Usage, mention_at, occurrences};
use cgc_syntax::Span;
use std::collections::BTreeMap;
use tower_lsp::lsp_types::{Location, Position, Url};

/// An atom of a large lexicon has millions, which no list can show.
const MOST: usize = 20_000;

pub type Mentions<'a> = BTreeMap<&'a Url, (&'a Document, BTreeMap<Span, Usage>)>;

/// The mentions of the symbol at `offset`, by document. `views` show one file in each of its grammars.
pub fn everywhere<'a>(views: &[View<'a>], offset: u32) -> Mentions<'a> {
    let mut found = Mentions::new();
    for &view in views {
        for (place, usage) in
            mention_at(view, offset).iter().flat_map(|mention| occurrences(view, &mention.symbol))
        {
            let document = &view.snapshot.documents[place.file];
            found
                .entry(&document.uri)
                .or_insert((document, BTreeMap::new()))
                .1
                .insert(place.span, usage);
        }
    }
    found
}

pub fn references(views: &[View], position: Position, declarations: bool) -> Option<Vec<Location>> {
    let found = everywhere(views, views.first()?.text().offset(position));
    let locations = found.values().flat_map(|(document, spans)| {
        let wanted =
            spans.iter().filter(|(_, usage)| declarations || **usage != Usage::Declaration);
        wanted.map(|(&span, _)| Location::new(document.uri.clone(), document.text.range(span)))
    });
    Some(locations.take(MOST).collect())
}
