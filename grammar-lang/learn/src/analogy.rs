//! From the entries that the pairs used to those that new sentences may need.
//!
//! A lexeme gets the templates that others of its signature have, and so do the other words with its stem.

use crate::candidates::LONGEST;
use crate::forests::{Placed, spans};
use crate::learner::Learner;
use crate::lexicon::{ItemId, Key, SenseId, stem};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The uses that keep an entry, and that attest a lexeme.
const USED: f64 = 0.1;
const ATTESTED: f64 = 0.3;
/// A word that aligns with one symbol this well is a lexeme, even if no derivation used it.
const ALIGNED: f64 = 0.2;
/// The least chance of an analogue's template, and of the analogue.
const LIKELY_FORM: f64 = 0.02;
pub const LIKELY: f64 = 0.003;

impl Learner<'_> {
    fn is_aligned(&self, id: ItemId) -> bool {
        let item = &self.lexicon.items[id];
        !item.words.contains(' ')
            && self.lexicon.sense_of(id).symbols.len() == 1
            && self.counts.guess(item.stem_lexeme) >= ALIGNED
    }

    /// Whether the pairs speak for the lexeme of an item.
    pub fn is_attested(&self, id: ItemId) -> bool {
        self.counts.of(self.lexicon.items[id].stem_lexeme) >= ATTESTED || self.is_aligned(id)
    }

    /// The items of the lexicon: the user's, those that were counted, and their analogues. Each example
    /// gets them in place of its candidates.
    pub fn generalise(&mut self) -> BTreeSet<ItemId> {
        let count = |id: &ItemId| self.counts.of(self.lexicon.items[*id].entry);
        let is_given = |id: &ItemId| self.lexicon.items[*id].given.is_some();
        let mut kept: BTreeSet<ItemId> =
            (0..self.lexicon.items.len()).filter(|id| is_given(id) || count(id) >= USED).collect();
        let mut models = BTreeMap::<Key, BTreeMap<Key, SenseId>>::new();
        let mut lexemes = BTreeMap::<Key, ItemId>::new();
        for &id in kept.iter().filter(|&&id| !self.lexicon.sense_of(id).symbols.is_empty()) {
            let item = &self.lexicon.items[id];
            let sense = self.lexicon.sense_of(id);
            models.entry(sense.signature).or_default().insert(sense.template, item.sense);
            if self.lexicon.name_of(id).is_none() && self.is_attested(id) {
                lexemes.entry(item.lexeme).or_insert(id);
            }
        }
        for id in 0..self.lexicon.items.len() {
            if self.is_aligned(id) && models.contains_key(&self.lexicon.sense_of(id).signature) {
                lexemes.entry(self.lexicon.items[id].lexeme).or_insert(id);
            }
        }
        let mut forms = FxHashMap::<&str, Vec<&str>>::default();
        for word in &self.vocabulary {
            forms.entry(stem(word)).or_default().push(word);
        }
        for id in lexemes.into_values() {
            let own = self.lexicon.items[id].sense;
            let words = self.lexicon.items[id].words.clone();
            let akin = forms
                .get(stem(&words))
                .filter(|_| !words.contains(' '))
                .into_iter()
                .flatten()
                .copied();
            for word in akin.chain([&*words]) {
                for &model in models[&self.lexicon.senses[own].signature].values() {
                    let sense = self.lexicon.analogue(own, model);
                    let item = self.lexicon.item(word, sense);
                    if self.counts.form_chance(&self.lexicon, item) >= LIKELY_FORM
                        && self.counts.chance(&self.lexicon, item) >= LIKELY
                    {
                        kept.insert(item);
                    }
                }
            }
        }
        if let Some(skip) = self.skip {
            kept.extend(self.vocabulary.iter().map(|word| self.lexicon.item(word, skip)));
        }
        let mut by_words = FxHashMap::<&str, Vec<ItemId>>::default();
        for &id in &kept {
            by_words.entry(&self.lexicon.items[id].words).or_default().push(id);
        }
        let longest = self.frame.grammar.lexicon.longest().max(LONGEST);
        for example in &mut self.examples {
            example.placed.clear();
            for span in spans(example.words.len(), longest) {
                let items =
                    by_words.get(&*example.words[span.clone()].join(" ")).into_iter().flatten();
                example.placed.extend(items.map(|&item| Placed::new(&span, item)));
            }
            example.placed.sort_unstable();
        }
        kept
    }
}
