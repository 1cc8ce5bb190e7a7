//! `undirected-slash`: `S|NP` is two categories here, and one in Steedman's books.

use crate::lowering::lexicon::Located;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use cgc_core::internal::Grammar;
use cgc_syntax::textbook::UNDIRECTED;
use cgc_syntax::{Span, Use};

/// Whether nothing but a bar stands between two categories.
pub fn is_tight(pair: &[Use]) -> bool {
    pair[0].span.end + 1 == pair[1].span.start
}

/// A hint for each bar that has no spaces round it, a sentence or a verb before it, and an atom after it.
/// Spans count from the start of the chunk.
pub fn check(grammar: &Grammar, home: Located, uses: &[Use]) -> Vec<Diagnostic> {
    let file = home.file;
    let text = home.text();
    let table = &grammar.cats;
    let sentence = grammar.settings.starts.first().and_then(|&start| table.as_atom(start));
    let mut found = Vec::new();
    for pair in uses.windows(2).filter(|pair| is_tight(pair)) {
        let bar = Span { start: pair[0].span.end, end: pair[1].span.start };
        let [Some(left), Some(right)] = [pair[0], pair[1]].map(|each| home.category_of(&each))
        else {
            continue;
        };
        let is_bracketed = table.functor(left).is_none() || pair[0].span.of(text).ends_with(')');
        if table.as_atom(table.target(left)) == sentence
            && is_bracketed
            && table.as_atom(right).is_some()
        {
            let first = pair[0].span.of(text);
            let second = pair[1].span.of(text);
            let message =
                format!("this is two categories, `{first}` and `{second}`: `|` is no slash");
            let hint = Diagnostic::new(Code::UndirectedSlash, Place::new(file, bar), message);
            found.push(
                hint.help(UNDIRECTED).help("if two categories are meant, put spaces round the `|`"),
            );
        }
    }
    found
}
