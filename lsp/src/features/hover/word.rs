//! The hover on a word: its entries, and a sentence that uses one.

use crate::markdown::{block, code, shortened};
use crate::snapshot::View;
use cgc_compiler::Place;
use cgc_core::Grammar;
use cgc_core::category::Cat;
use cgc_core::grammar::Entry;
use cgc_core::text::{counted, spelled};
use cgc_engine::generate::Generator;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

const ENTRIES_SHOWN: usize = 20;
/// The steps for each length of sentence that is tried.
const BUDGET: u64 = 1_000_000;
/// How many of its categories a lexicon lends to an example: the commonest, then the smallest.
const CATEGORIES: usize = 150;
const COMMONEST: usize = 24;
const WORDS_PER_CATEGORY: usize = 3;

/// `declared` is where the word stands in an entry, which then gets an example.
pub fn entries(view: View, word: &str, declared: Option<Place>) -> Option<String> {
    let analysis = view.analysis();
    let (entries, printer) =
        (analysis.grammar.entries(word), analysis.printer(view.file, &analysis.grammar.cats));
    let line = |entry: &Entry| {
        let term = entry.meaning.as_ref().map(|term| format!(" {{ {term} }}")).unwrap_or_default();
        shortened(&format!("{} : {}{term}", spelled(word), printer.print(entry.cat)))
    };
    let mut lines: Vec<String> = entries.iter().take(ENTRIES_SHOWN).map(line).collect();
    lines.extend(
        (entries.len() > ENTRIES_SHOWN)
            .then(|| format!("# {} in all", counted(entries.len(), "entry"))),
    );
    let sites = declared
        .map(|place| analysis.lexicon.sites_at(place.file, place.span.start))
        .unwrap_or_default();
    let cats: Vec<Cat> = sites.iter().filter_map(|site| site.cat).take(3).collect();
    let parts = std::iter::once(block("cg", &lines.join("\n"))).chain(example(view, word, &cats));
    (!entries.is_empty()).then(|| parts.collect::<Vec<_>>().join("\n\n"))
}

/// The grammar with a few words of each category, so that an example costs little however large the lexicon.
fn sample(view: View, needed: &[Cat]) -> Grammar {
    let analysis = view.analysis();
    let mut ranked = Vec::from_iter(analysis.lexicon.frequencies());
    ranked.sort_unstable_by_key(|&(cat, count)| (Reverse(count), cat));
    // Determiners and full stops are few, but no sentence does without them, and their categories are small.
    let commonest = ranked.len().min(COMMONEST);
    ranked[commonest..].sort_by_key(|&(cat, _)| analysis.grammar.cats.size(cat));
    let cats = ranked.iter().take(CATEGORIES).map(|(cat, _)| cat).chain(needed);
    let mut wanted: HashMap<Cat, usize> = cats.map(|&cat| (cat, WORDS_PER_CATEGORY)).collect();
    let mut words: Vec<(String, Entry)> = Vec::new();
    for site in analysis.lexicon.sites(|_, _| true) {
        if let Some((cat, left)) = site
            .cat
            .and_then(|cat| Some((cat, wanted.get_mut(&cat)?)))
            .filter(|(_, left)| **left > 0)
        {
            let before = words.len();
            words.extend(site.words().take(*left).map(|(word, _)| (word.into_owned(), cat.into())));
            *left -= words.len() - before;
        }
    }
    Grammar { lexicon: Arc::new(words), ..analysis.grammar.clone() }
}

/// A sentence in which `word` has the first of `cats` that yields one.
pub fn example(view: View, word: &str, cats: &[Cat]) -> Option<String> {
    let grammar = (!cats.is_empty()).then(|| sample(view, cats))?;
    let mut generator = Generator::new(&grammar, &grammar.settings.starts, BUDGET, view.cancel);
    cats.iter()
        .find_map(|&cat| generator.using(word, cat))
        .map(|sentence| format!("Example: {}", code(&sentence)))
}
