//! How often the right derivations use each entry, and from that how likely a word is to have it.
//!
//! Counting and weighing take turns, as in expectation-maximisation. A pair is always weighed by the
//! counts of the *other* pairs. Otherwise a rare word would explain its one sentence perfectly, by
//! meaning all of it. Where there are few counts, a word borrows from its stem and a lexeme from
//! others of its signature.

use crate::forests::{Example, expectations};
use crate::lexicon::{ItemId, Key, Lexicon};

/// How likely a template is before any is counted, for each argument that it takes.
const PER_ARGUMENT: f64 = 0.5;
/// How likely a word is to say nothing, before any is counted.
const SILENCE: f64 = 0.3;
/// A word keeps this share of what its alignment says, whatever the counts. They give a symbol to
/// one of the words that always come with it, and the others may stand alone in a new sentence.
const LASTING: f64 = 0.1;

/// The share `count` of `all`, with `weight` more cases that go as `guess` says.
fn smoothed(count: f64, all: f64, guess: f64, weight: f64) -> f64 {
    (count + weight * guess) / (all + weight)
}

/// What the examples have added to the counts.
#[derive(Default)]
pub struct Share {
    pub uses: Vec<(ItemId, f64)>,
    /// The phrases and stems that the sentence has.
    pub occurrences: Vec<Key>,
    pub rules: Vec<f64>,
}

#[derive(Default)]
pub struct Counts {
    /// By key.
    counts: Vec<f64>,
    /// By the key of a stem's lexeme: how likely it is before anything is counted.
    pub guesses: Vec<f64>,
    /// By example.
    pub shares: Vec<Share>,
}

impl Counts {
    pub fn of(&self, key: Key) -> f64 {
        self.counts.get(key).map_or(0.0, |count| count.max(0.0))
    }

    pub fn guess(&self, stem_lexeme: Key) -> f64 {
        self.guesses.get(stem_lexeme).copied().unwrap_or(0.0)
    }

    /// How likely two words are to be one entry. In a small corpus they meet by accident.
    fn joining(&self) -> f64 {
        (self.shares.len() as f64 / 1000.0).powi(2).clamp(0.02, 0.3)
    }

    pub fn add(&mut self, lexicon: &Lexicon, share: &Share, times: f64) {
        self.counts.resize(lexicon.key_count(), 0.0);
        for &(id, count) in &share.uses {
            let item = &lexicon.items[id];
            let sense = lexicon.sense_of(id);
            for key in [
                item.lexeme,
                item.stem_lexeme,
                item.entry,
                item.stem_entry,
                sense.template,
                sense.signature,
            ] {
                self.counts[key] += times * count;
            }
        }
        for &key in &share.occurrences {
            self.counts[key] += times;
        }
    }

    /// How likely its symbols are to have the item's template.
    pub fn form_chance(&self, lexicon: &Lexicon, id: ItemId) -> f64 {
        let item = &lexicon.items[id];
        let sense = lexicon.sense_of(id);
        let simplicity = PER_ARGUMENT.powi(sense.arity as i32);
        let usual = smoothed(self.of(sense.template), self.of(sense.signature), simplicity, 2.0);
        smoothed(self.of(item.stem_entry), self.of(item.stem_lexeme), usual, 1.0)
    }

    /// How likely its words are to be this entry, wherever they stand.
    pub fn chance(&self, lexicon: &Lexicon, id: ItemId) -> f64 {
        let item = &lexicon.items[id];
        let is_silent = lexicon.sense_of(id).symbols.is_empty();
        let is_phrase = item.words.contains(' ');
        let guess = if is_silent { SILENCE } else { self.guess(item.stem_lexeme) };
        let least = if is_silent || is_phrase { 0.0 } else { LASTING * guess };
        let by_stem =
            smoothed(self.of(item.stem_lexeme), self.of(item.stem), guess, 0.5).max(least);
        let by_word = smoothed(self.of(item.lexeme), self.of(item.phrase), by_stem, 1.0).max(least);
        let joining = if is_phrase && item.given.is_none() { self.joining() } else { 1.0 };
        (by_word * joining * self.form_chance(lexicon, id)).max(1e-9)
    }

    /// The chances of the items of example number `at`, by the counts of the others.
    pub fn chances_apart(&mut self, lexicon: &Lexicon, at: usize, example: &Example) -> Vec<f64> {
        let own = std::mem::take(&mut self.shares[at]);
        self.add(lexicon, &own, -1.0);
        let chances =
            example.placed.iter().map(|placed| self.chance(lexicon, placed.item)).collect();
        self.add(lexicon, &own, 1.0);
        self.shares[at] = own;
        chances
    }

    /// Counts example number `at` afresh, where its factors have these `weights`.
    pub fn recount(&mut self, lexicon: &Lexicon, at: usize, example: &Example, weights: &[f64]) {
        let Some(expected) = example.right.as_ref().and_then(|graph| expectations(graph, weights))
        else {
            return;
        };
        let (rules, items) = expected[1..].split_at(expected.len() - 1 - example.placed.len());
        let old = std::mem::take(&mut self.shares[at]);
        self.add(lexicon, &old, -1.0);
        let uses = example.placed.iter().map(|placed| placed.item).zip(items.iter().copied());
        let uses = uses.filter(|(_, count)| *count > 1e-4).collect();
        let new = Share { uses, rules: rules.into(), ..old };
        self.add(lexicon, &new, 1.0);
        self.shares[at] = new;
    }

    /// Counts and weighs in turn. The first factors of each example have the weights `fixed`.
    pub fn settle(
        &mut self,
        lexicon: &Lexicon,
        examples: &[Example],
        fixed: &[f64],
        rounds: usize,
    ) {
        for _ in 0..rounds {
            for (at, example) in examples.iter().enumerate() {
                let weights = [fixed, &self.chances_apart(lexicon, at, example)].concat();
                self.recount(lexicon, at, example, &weights);
            }
        }
    }
}
