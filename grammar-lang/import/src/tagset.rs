//! Categories that a supertagger has given, in place of the lexicon's.
//!
//! A category is read in the grammar's notation, and taken as it is if some entry has it. Otherwise
//! it is read as CCGbank writes it: `,` is `Comma`, `conj` may be a coordinator, `[nb]` is dropped,
//! and a modifier passes on the form of its `S`.

use crate::treebank_category;
use cgc_compiler::internal::analysis::sequent;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::weight::Weight;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Parse, Parser};
use rustc_hash::{FxHashMap, FxHashSet};

/// Past this many different categories it starts afresh, to keep memory flat over a corpus.
const KEPT: usize = 50_000;

/// A word with its categories. Without weights, each weighs 1.
#[derive(Clone, Copy)]
pub struct Tagged<'a, T> {
    pub word: &'a str,
    pub categories: &'a [T],
    pub weights: Option<&'a [f64]>,
}

#[derive(Clone)]
pub struct Tagset {
    /// The grammar's, with a table that grows.
    grammar: Grammar,
    original: cgc_core::internal::category::Categories,
    /// The categories of its entries.
    listed: FxHashSet<Cat>,
    has_terms: bool,
    known: FxHashMap<Box<str>, Vec<Cat>>,
    /// Each category that the grammar lacks a name for, when it is first met, with the reason.
    pub left_out: Vec<(String, String)>,
}

impl Tagset {
    pub fn new(grammar: &Grammar) -> Tagset {
        let mut listed = FxHashSet::default();
        let mut has_terms = false;
        grammar.lexicon.for_each(&mut |_, entries| {
            listed.extend(entries.iter().map(|entry| entry.cat));
            has_terms |= entries.iter().any(|entry| entry.meaning.is_some());
        });
        listed.extend(
            grammar
                .lexicon
                .open_classes()
                .iter()
                .flat_map(|class| &class.entries)
                .map(|entry| entry.cat),
        );
        Tagset {
            grammar: grammar.clone(),
            original: grammar.cats.clone(),
            listed,
            has_terms,
            known: Default::default(),
            left_out: Default::default(),
        }
    }

    fn read(&mut self, text: &str) -> Vec<Cat> {
        let own = sequent::entry_category(&mut self.grammar, text);
        let Grammar { signature, cats, settings, .. } = &mut self.grammar;
        let is_steedman = settings.notation == Notation::Steedman;
        let foreign = if is_steedman { treebank_category(text, signature, cats) } else { None };
        let exact = own.as_ref().ok().copied();
        let mut found =
            Vec::from_iter(exact.filter(|cat| self.listed.contains(cat)).or(foreign).or(exact));
        if text == "conj"
            && (self.listed.contains(&Cat::COORDINATOR)
                || found.iter().all(|cat| !self.listed.contains(cat)))
        {
            found.push(Cat::COORDINATOR);
        }
        if found.is_empty()
            && let Err(cause) = own
        {
            self.left_out.push((text.into(), cause));
        }
        found
    }

    fn entries<T: AsRef<str>>(&mut self, token: &Tagged<T>) -> Result<Vec<Entry>, String> {
        let Tagged { word, categories, weights } = *token;
        if weights.is_some_and(|weights| weights.len() != categories.len()) {
            return Err(format!("`{word}` needs one weight for each of its categories"));
        }
        let listed = if self.has_terms { self.grammar.any_entries(word) } else { Vec::new() };
        let mut entries: Vec<Entry> = Vec::with_capacity(categories.len());
        for (at, text) in categories.iter().map(AsRef::as_ref).enumerate() {
            let value = weights.map_or(1.0, |weights| weights[at]);
            let weight = match Weight::new(value.clamp(1e-100, 1e100)) {
                _ if value == 0.0 => continue,
                Some(weight) if value > 0.0 => weight,
                _ => {
                    return Err(format!(
                        "`{word}` has the weight {value}; weights are positive, and not logarithms"
                    ));
                }
            };
            let cats = match self.known.get(text) {
                Some(known) => known,
                None => {
                    let cats = self.read(text);
                    self.known.entry(text.into()).or_insert(cats)
                }
            };
            for &cat in cats {
                let mut same = entries.iter_mut().filter(|entry| entry.cat == cat).peekable();
                if same.peek().is_some() {
                    for entry in same {
                        entry.weight = entry.weight.max(weight);
                    }
                    continue;
                }
                // A word keeps the terms that the lexicon gives it in this category.
                let first = entries.len();
                entries.extend(
                    listed
                        .iter()
                        .filter(|entry| entry.cat == cat)
                        .map(|entry| Entry { weight, ..entry.clone() }),
                );
                if entries.len() == first {
                    entries.push(Entry { cat, meaning: None, weight });
                }
            }
        }
        Ok(entries)
    }

    /// `parser` is for the grammar that this was made of.
    pub fn parse<'p, 'g, T: AsRef<str>>(
        &mut self,
        parser: &'p mut Parser<'g>,
        tokens: &[Tagged<T>],
        goals: &[Cat],
    ) -> Result<Parse<'p, 'g>, String> {
        if self.known.len() > KEPT {
            self.known.clear();
            self.grammar.cats = self.original.clone();
        }
        let columns = tokens.iter().map(|token| Ok((token.word, self.entries(token)?)));
        let lattice = Lattice::of_columns(columns.collect::<Result<Vec<_>, String>>()?);
        Ok(parser.parse_tagged(lattice, goals, &self.grammar.cats))
    }
}
