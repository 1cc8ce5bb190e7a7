//! Find references, in every grammar that shares a mention.
//!
//! If `a.cg` and `b.cg` import `core.cg`, an atom of `core.cg` is one and the same in both, while
//! two atoms that each declares for itself only look alike. So the search spreads by mentions: from
//! one grammar to the others that hold a file in which it has found some, and on from those.

use crate::family::Family;
use crate::paths::file_name;
use crate::snapshot::{Document, View};
use crate::symbol::{Symbol, Usage, mention_at, mentions, occurrences};
use cgc_syntax::Span;
use std::collections::BTreeMap;
use std::path::Path;
use tower_lsp::lsp_types::{Location, Position};

/// An atom of a large lexicon has millions, which no list can show.
const MOST: usize = 20_000;

type Spans = BTreeMap<Span, Usage>;

/// How far a name reaches.
pub struct Reach<'a> {
    /// Each grammar that has it, with the symbol that it is there.
    pub grammars: Vec<(View<'a>, Symbol<'a>)>,
    /// Its mentions, by the identity of their file.
    pub files: BTreeMap<&'a Path, (&'a Document, Spans)>,
}

impl<'a> Reach<'a> {
    /// Fails if a file has changed on disk between the analyses of two grammars.
    pub fn of(view: View<'a>, symbol: Symbol<'a>, family: &'a Family) -> Result<Reach<'a>, String> {
        let mut reach = Reach { grammars: vec![(view, symbol)], files: BTreeMap::new() };
        let mut searched = 0;
        while let Some((view, symbol)) = reach.grammars.get(searched).cloned() {
            searched += 1;
            let found = occurrences(view, &symbol);
            for in_file in found.chunk_by(|(a, _), (b, _)| a.file == b.file) {
                let view = View { file: in_file[0].0.file, ..view };
                if reach.record(view, in_file.iter().map(|(place, usage)| (place.span, *usage)))? {
                    reach.spread(view, &symbol.name, family);
                }
            }
        }
        Ok(reach)
    }

    /// Adds mentions in the file of `view`, and tells whether any is new.
    fn record(
        &mut self,
        view: View<'a>,
        found: impl Iterator<Item = (Span, Usage)>,
    ) -> Result<bool, String> {
        let file = view.identity();
        let (document, spans) = self.files.entry(file).or_insert((view.document(), Spans::new()));
        if document.text.string != view.text().string {
            return Err(format!("{} has just changed; try again", file_name(file)));
        }
        let before = spans.len();
        spans.extend(found);
        Ok(spans.len() > before)
    }

    /// Adds what the mentions in the file of `view` stand for in the other grammars that hold it.
    fn spread(&mut self, view: View<'a>, name: &str, family: &'a Family) {
        let (_, spans) = &self.files[view.identity()];
        let others = family.sharing(view.identity(), view.snapshot.main());
        for snapshot in others.take_while(|_| !view.cancel.is_cancelled()) {
            let Some(file) = snapshot.file(view.identity()) else { continue };
            let other = View { snapshot, file, ..view };
            mentions(other, other.text().whole(), |mention| {
                let is_known = |(known, symbol): &(View, Symbol)| {
                    known.snapshot.main() == snapshot.main() && *symbol == mention.symbol
                };
                if mention.symbol.name == name
                    && spans.contains_key(&mention.place.span)
                    && !self.grammars.iter().any(is_known)
                {
                    self.grammars.push((other, mention.symbol));
                }
            });
        }
    }
}

pub fn references(
    view: View,
    family: &Family,
    position: Position,
    declarations: bool,
) -> Option<Result<Vec<Location>, String>> {
    let symbol = mention_at(view, view.text().offset(position))?.symbol;
    Some(Reach::of(view, symbol, family).map(|reach| {
        let locations = reach.files.values().flat_map(|(document, spans)| {
            let wanted =
                spans.iter().filter(|(_, usage)| declarations || **usage != Usage::Declaration);
            wanted.map(|(&span, _)| Location::new(document.uri.clone(), document.text.range(span)))
        });
        locations.take(MOST).collect()
    }))
}
