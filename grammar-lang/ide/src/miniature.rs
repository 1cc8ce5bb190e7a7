//! A small stand-in for a grammar, so that generating costs little however large the lexicon.

use cgc_compiler::internal::Analysis;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use std::cmp::Reverse;
use std::sync::Arc;

/// How many of its categories a lexicon lends: the commonest, then the smallest.
const CATEGORIES: usize = 150;
const COMMONEST: usize = 24;

/// The grammar with up to `words` words of each of those categories, and of the `needed` ones.
pub fn miniature(analysis: &Analysis, needed: &[Cat], words: usize) -> Grammar {
    let mut ranked = Vec::from_iter(analysis.lexicon.frequencies());
    ranked.sort_unstable_by_key(|&(cat, count)| (Reverse(count), cat));
    // Determiners and full stops are few, but no sentence does without them, and their categories are small.
    let commonest = ranked.len().min(COMMONEST);
    ranked[commonest..].sort_by_key(|&(cat, _)| analysis.grammar.cats.size(cat));
    let cats = ranked.iter().take(CATEGORIES).map(|(cat, _)| cat).chain(needed);
    let words = analysis.lexicon.sample(cats.copied(), words);
    Grammar { lexicon: Arc::new(words), ..analysis.grammar.clone() }
}
