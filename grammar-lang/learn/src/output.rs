//! Which entries the learnt grammar gets, each with its weight and its uses.

use crate::analogy::LIKELY;
use crate::fitting::Model;
use crate::learner::Learner;
use crate::lexicon::{ItemId, STEM, SenseId, stem};
use crate::writer::{Line, Output};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::weight::Weight;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The least chance of an entry for the unseen words with some stem.
const LIKELY_PATTERN: f64 = 0.05;
/// The weight of passing over an unknown word. It is low, as the word may be part of a name.
const UNKNOWN: f64 = 0.003;
/// A word with more uses as a name is never passed over.
const USES_AS_NAME: f64 = 2.0;

/// With three digits, which is all that the data can say.
fn rounded(weight: f64) -> Weight {
    format!("{:.2e}", weight.clamp(1e-30, 1e30))
        .parse()
        .ok()
        .and_then(Weight::new)
        .unwrap_or_default()
}

impl Learner<'_> {
    fn line(&self, id: ItemId, model: &Model, uses: f64) -> Line {
        let weight = model.weight(&self.lexicon, id, self.counts.chance(&self.lexicon, id));
        let item = &self.lexicon.items[id];
        let entry = item.given.as_ref().unwrap_or(&self.lexicon.sense_of(id).entry);
        let entry = Entry { weight: rounded(weight), ..entry.clone() };
        Line {
            words: item.words.to_string(),
            is_pattern: false,
            entry,
            uses: uses.round() as usize,
            is_given: item.given.is_some(),
        }
    }

    /// The entries for words that no pair had. Such a word has no counts of its own, and so gets those of its stem.
    fn patterns(&mut self, stems: BTreeSet<(String, SenseId)>, model: &Model) -> Vec<Line> {
        let mut lines = Vec::new();
        for (stem, sense) in stems {
            let id = self.lexicon.item(&format!("{stem}\0"), sense);
            if self.counts.chance(&self.lexicon, id) >= LIKELY_PATTERN {
                lines.push(Line { words: stem, is_pattern: true, ..self.line(id, model, 0.0) });
            }
        }
        if let Some(skip) = self.skip {
            let entry =
                Entry { weight: rounded(UNKNOWN), ..self.lexicon.senses[skip].entry.clone() };
            lines.push(Line {
                words: String::new(),
                is_pattern: true,
                entry,
                uses: 0,
                is_given: false,
            });
        }
        lines
    }

    pub fn output(&mut self, items: &BTreeSet<ItemId>, model: &Model) -> Output {
        let mut uses = FxHashMap::<ItemId, f64>::default();
        for &(item, count) in self.counts.shares.iter().flat_map(|share| &share.uses) {
            *uses.entry(item).or_default() += count;
        }
        let lexicon = &self.lexicon;
        let names = uses
            .iter()
            .filter(|&(&id, &count)| count > USES_AS_NAME && lexicon.name_of(id).is_some());
        let names: FxHashSet<&str> = names.map(|(&id, _)| &*lexicon.items[id].words).collect();
        let mut lines = Vec::new();
        let mut stems = BTreeSet::new();
        for &id in items {
            let item = &lexicon.items[id];
            let is_skip = Some(item.sense) == self.skip;
            let is_likely =
                !is_skip && self.is_attested(id) && self.counts.chance(lexicon, id) >= LIKELY;
            if item.given.is_some() || is_likely || (is_skip && !names.contains(&*item.words)) {
                lines.push(self.line(id, model, uses.get(&id).copied().unwrap_or(0.0)));
            }
            let has_stem = !item.words.contains(' ') && item.words.chars().count() >= STEM;
            if is_likely && has_stem && lexicon.name_of(id).is_none() {
                stems.insert((stem(&item.words).to_string(), item.sense));
            }
        }
        lines.extend(self.patterns(stems, model));
        let rules =
            self.frame.grammar.settings.ccg.changes.iter().enumerate().map(|(number, rule)| {
                let mut rule = rule.clone();
                rule.weight = rounded(model.rule_weight(number));
                (rule, self.rule_uses(number).round() as usize)
            });
        Output { lines, rules: rules.collect() }
    }
}
