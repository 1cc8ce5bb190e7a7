//! The chance of each category given a word, with some kept for categories not seen with it.
//!
//! A word that was seen once as a transitive verb is likely to have the other categories of words
//! that were transitive verbs. So each *tag*, a part of speech with a category, predicts the
//! categories of its word's other tokens. A rare tag falls back on its part of speech. The more
//! often a word was seen, the less these guesses count beside its own counts.

use crate::treebank::Learnt;
use cgc_core::internal::category::Cat;
use cgc_core::internal::text::normal_word;
use std::collections::BTreeMap;

pub type Distribution = BTreeMap<Cat, f64>;
type Tag<'a> = (&'a str, Cat);

/// A word with more tokens than this has no more say in what a tag predicts.
const LOUDEST: f64 = 4.0;
/// How many tokens these count for: a tag's part of speech, a word's guesses, and its lower case.
const PART_OF_SPEECH: f64 = 8.0;
const GUESSES: f64 = 2.0;
const LOWER_CASE: f64 = 0.5;

pub fn tokens(tags: &BTreeMap<Tag, f64>) -> f64 {
    tags.values().sum()
}

/// Adds `share` of `source`, which is first made to sum to 1.
pub fn mix_in(sum: &mut Distribution, source: &Distribution, share: f64) {
    let total: f64 = source.values().sum();
    for (&cat, count) in source.iter() {
        *sum.entry(cat).or_default() += share * count / total;
    }
}

pub struct Smoother<'a> {
    /// How often each word had each tag.
    pub counts: BTreeMap<String, BTreeMap<Tag<'a>, f64>>,
    /// What each tag predicts.
    predictions: BTreeMap<Tag<'a>, Distribution>,
}

impl<'a> Smoother<'a> {
    pub fn of(learnt: &Learnt<'a>) -> Smoother<'a> {
        let mut counts: BTreeMap<String, BTreeMap<Tag, f64>> = BTreeMap::new();
        for (&(word, part), &cat) in learnt.tokens.iter().zip(&learnt.replay.labels) {
            *counts.entry(normal_word(word).into()).or_default().entry((part, cat)).or_default() +=
                1.0;
        }
        let mut predictions: BTreeMap<Tag, Distribution> = BTreeMap::new();
        let mut by_part: BTreeMap<&str, Distribution> = BTreeMap::new();
        for tags in counts.values() {
            let tokens = tokens(tags);
            let say = tokens.min(LOUDEST) / tokens;
            for (&tag, &count) in tags {
                *by_part.entry(tag.0).or_default().entry(tag.1).or_default() += say * count;
                let predicted = predictions.entry(tag).or_default();
                if tokens <= 1.0 {
                    continue;
                }
                for (&other, &others) in tags {
                    let pairs = count * if other == tag { others - 1.0 } else { others };
                    *predicted.entry(other.1).or_default() += say * pairs / (tokens - 1.0);
                }
            }
        }
        for ((part, _), predicted) in &mut predictions {
            mix_in(predicted, &by_part[part], PART_OF_SPEECH);
            predicted.retain(|_, chance| *chance > 0.0);
        }
        Smoother { counts, predictions }
    }

    /// What the tags of a word predict for a token of it that has not been seen.
    pub fn guess(&self, tags: &BTreeMap<Tag<'a>, f64>) -> Distribution {
        let mut guess = Distribution::new();
        for (tag, &count) in tags.iter() {
            mix_in(&mut guess, &self.predictions[tag], count);
        }
        guess
    }

    /// Each word, with the categories that it was seen with and the chances of all.
    pub fn words(&self) -> impl Iterator<Item = (&str, Vec<Cat>, Distribution)> {
        self.counts.iter().map(|(word, tags)| {
            let mut chances = Distribution::new();
            for (&(_, cat), count) in tags.iter() {
                *chances.entry(cat).or_default() += count;
            }
            let seen = Vec::from_iter(chances.keys().copied());
            // A word that was seen with many categories is likely to have more.
            let novelty = GUESSES * (seen.len() as f64).sqrt();
            mix_in(&mut chances, &self.guess(tags), novelty);
            // A capital may only start the sentence, and hides the word in lower case.
            if let Some(lower) =
                self.counts.get(&word.to_lowercase()).filter(|&lower| !std::ptr::eq(lower, tags))
            {
                let mut own = Distribution::new();
                for (&(_, cat), count) in lower.iter() {
                    *own.entry(cat).or_default() += count;
                }
                mix_in(&mut chances, &own, LOWER_CASE);
            }
            (word.as_str(), seen, chances)
        })
    }
}
