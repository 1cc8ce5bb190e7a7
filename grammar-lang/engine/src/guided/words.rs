//! An index of a lexicon by the constants of its entries.

use crate::lattice::Lattice;
use crate::terms::Terms;
use cgc_core::internal::Grammar;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::flat::UNSETTLED;
use cgc_core::internal::meaning::{Term, normalise};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// One entry of one word.
#[derive(Clone)]
pub struct Word {
    pub text: Arc<str>,
    pub entry: Entry,
    pub term: Term,
}

pub struct Words {
    /// Each entry is under one of its constants, as a meaning must have them all.
    by_constant: FxHashMap<Arc<str>, Vec<Word>>,
    /// Those that have none.
    empty: Vec<Word>,
    /// The constants that some entry or rule has.
    known: FxHashSet<Arc<str>>,
}

/// The constants of `term` that a meaning has too if it has the term as a part.
pub fn constants(term: &Term) -> Vec<Arc<str>> {
    let mut found = Vec::new();
    term.constants(&mut |name| {
        let is_slot = name.starts_with('?') && name.contains('.');
        if !is_slot && !["true", "and", "or"].contains(&&**name) && !found.contains(name) {
            found.push(name.clone());
        }
    });
    found
}

impl Words {
    pub fn of(grammar: &Grammar) -> Words {
        let mut words = Words {
            by_constant: FxHashMap::default(),
            empty: Vec::new(),
            known: FxHashSet::default(),
        };
        let mut terms = Terms::default();
        grammar.lexicon.for_each(&mut |text, entries| {
            let text = Arc::<str>::from(text);
            for entry in entries {
                words.add(word(grammar, &mut terms, &text, entry.clone()));
            }
        });
        // A class whose term does not name its word is said by an example.
        for class in grammar.lexicon.open_classes() {
            let is_unlisted = |example: &String| grammar.entries(example).is_empty();
            let Some(example) = class.pattern.examples().into_iter().find(is_unlisted) else {
                continue;
            };
            for entry in class.entries_for(&example).filter(|entry| class.entries.contains(entry)) {
                if entry.meaning.is_some() {
                    words.add(word(grammar, &mut terms, &example.as_str().into(), entry));
                }
            }
        }
        for text in grammar.settings.ccg.changes.iter().filter_map(|rule| rule.meaning.as_ref()) {
            words.known.extend(constants(&terms.read(text)));
        }
        if grammar.is_flat() {
            let values = grammar.signature.features.iter().flat_map(|feature| &feature.values);
            words.known.extend(values.map(String::as_str).chain([UNSETTLED]).map(Arc::from));
        }
        words
    }

    fn add(&mut self, word: Word) {
        let own = constants(&normalise(&word.term).unwrap_or_else(|_| word.term.clone()));
        let size = |name: &&Arc<str>| self.by_constant.get(*name).map_or(0, Vec::len);
        // In a flat term, what follows the first predication may say nothing.
        let is_flat = word.entry.meaning.as_ref().is_some_and(|text| text.contains('?'));
        let key = if is_flat { own.first() } else { own.iter().min_by_key(size) };
        match key {
            Some(name) => self.by_constant.entry(name.clone()).or_default().push(word),
            None => self.empty.push(word),
        }
        self.known.extend(own);
    }

    /// The entries that may help to say `meaning`, and its constants that no entry has.
    pub fn candidates(&self, grammar: &Grammar, meaning: &Term) -> (Vec<Word>, Vec<Arc<str>>) {
        let mut found = self.empty.clone();
        let mut terms = Terms::default();
        let wanted = constants(meaning);
        let mut guessed = FxHashSet::default();
        for name in &wanted {
            found.extend(self.by_constant.get(name).into_iter().flatten().cloned());
            let classes = grammar.lexicon.open_classes();
            let inflected = classes.iter().filter_map(|class| class.pattern.with_stem(name));
            let texts = inflected.map(Arc::from).chain([name.clone()]);
            for text in texts.filter(|text| !classes.is_empty() && grammar.entries(text).is_empty())
            {
                // Reading the word shows whether a class really gets it.
                let lattice = Lattice::new(grammar, &text);
                for edge in lattice.edges.iter().filter(|edge| lattice.word(edge) == &*text) {
                    let word = word(grammar, &mut terms, &text, edge.entry.clone());
                    guessed.extend(constants(&word.term));
                    found.push(word);
                }
            }
        }
        let is_missing = |name: &Arc<str>| !self.known.contains(name) && !guessed.contains(name);
        (sorted(grammar, found), wanted.into_iter().filter(is_missing).collect())
    }

    /// Every entry, for a grammar that may discard what a phrase means.
    pub fn all(&self, grammar: &Grammar) -> Vec<Word> {
        sorted(grammar, self.by_constant.values().flatten().chain(&self.empty).cloned().collect())
    }
}

fn word(grammar: &Grammar, terms: &mut Terms, text: &Arc<str>, entry: Entry) -> Word {
    Word { term: terms.of_entry(&grammar.cats, text, &entry), text: text.clone(), entry }
}

/// In an order that does not depend on how the lexicon is stored.
fn sorted(grammar: &Grammar, mut words: Vec<Word>) -> Vec<Word> {
    let order = grammar.order();
    words.sort_by(|a, b| {
        let by_text = (&a.text, &a.entry.meaning).cmp(&(&b.text, &b.entry.meaning));
        by_text.then_with(|| order.compare(a.entry.cat, b.entry.cat))
    });
    words.dedup_by(|a, b| a.text == b.text && a.entry == b.entry);
    words
}
