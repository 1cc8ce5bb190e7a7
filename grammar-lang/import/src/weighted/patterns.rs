//! Open classes for the words that a treebank lacks, by their shapes and endings.
//!
//! Unseen words are like rare ones. The rare words are sorted by shape, and then by ever longer
//! endings. An ending becomes a pattern if it has enough words and they differ enough from those of
//! the shorter one.

use super::smoothing::{Distribution, Smoother, mix_in, tokens};
use cgc_core::internal::pattern::Pattern;
use std::collections::BTreeMap;

/// Every word has exactly one of these. With each, whether its endings say anything.
const SHAPES: [(&str, bool); 6] = [
    (r"[0-9]\PL*", false),
    (r"[0-9].*\pL.*", false),
    (r"\p{Lu}[^\p{Lu}0-9]*", true),
    (r"\p{Lu}.*[\p{Lu}0-9].*", true),
    (r"[^\p{Lu}0-9][^-]*", true),
    (r"[^\p{Lu}0-9].*-.*", true),
];

/// The most tokens that a rare word has.
const RARE: f64 = 3.0;
const LONGEST_ENDING: usize = 4;
/// The fewest words that an ending needs, and the nats that it must gain on them.
const FEWEST: usize = 4;
const LEAST_GAIN: f64 = 3.0;
/// How many words the shorter ending counts for in the chances of a longer one.
const INHERITED: f64 = 3.0;
/// How much less a pattern weighs than one with a longer ending, as a word gets the entries of both.
const STEP: f64 = 0.1;

pub struct Class {
    pub source: String,
    pub chances: Distribution,
    /// What its heaviest category is to weigh.
    pub scale: f64,
}

type Rare<'a> = (&'a str, Distribution);

/// The chances of `words`, drawn towards those `above`.
fn chances(words: &[&Rare], above: &Distribution) -> Distribution {
    let mut sum = Distribution::new();
    for (_, own) in words.iter() {
        mix_in(&mut sum, own, 1.0);
    }
    mix_in(&mut sum, above, INHERITED);
    let mut chances = Distribution::new();
    mix_in(&mut chances, &sum, 1.0);
    chances
}

/// How much better `own` predicts its words than `above` does, in nats.
fn gain(own: &Distribution, above: &Distribution, words: usize) -> f64 {
    let surprise =
        |(cat, chance): (_, &f64)| chance * (chance / above.get(cat).unwrap_or(chance)).ln();
    words as f64 * own.iter().map(surprise).sum::<f64>()
}

/// Adds the classes for the endings of this `length` or more. `above` is the nearest class so far.
fn add_endings(
    shape: &str,
    words: &[&Rare],
    length: usize,
    above: usize,
    classes: &mut Vec<Class>,
) {
    if length > LONGEST_ENDING {
        return;
    }
    let mut by_ending: BTreeMap<&str, Vec<&Rare>> = BTreeMap::new();
    for &word in words {
        let start =
            word.0.char_indices().nth_back(length - 1).map(|(at, _)| at).filter(|&at| at > 0);
        let ending =
            start.map(|at| &word.0[at..]).filter(|ending| ending.chars().all(char::is_alphabetic));
        if let Some(ending) = ending {
            by_ending.entry(ending).or_default().push(word);
        }
    }
    for (ending, words) in by_ending.into_iter().filter(|(_, words)| words.len() >= FEWEST) {
        let own = chances(&words, &classes[above].chances);
        let mut nearest = above;
        if gain(&own, &classes[above].chances, words.len()) > LEAST_GAIN {
            nearest = classes.len();
            classes.push(Class {
                source: format!("{shape}{ending}"),
                chances: own,
                scale: classes[above].scale / STEP,
            });
        }
        add_endings(shape, &words, length + 1, nearest, classes);
    }
}

pub fn of(smoother: &Smoother) -> Vec<Class> {
    let rarest = smoother.counts.values().map(tokens).fold(f64::INFINITY, f64::min).max(RARE);
    let mut rare: Vec<Rare> = Vec::new();
    for (word, tags) in smoother.counts.iter().filter(|(_, tags)| tokens(tags) <= rarest) {
        let mut own = Distribution::new();
        for (&(_, cat), count) in tags.iter() {
            *own.entry(cat).or_default() += count / tokens(tags);
        }
        mix_in(&mut own, &smoother.guess(tags), 1.0);
        rare.push((word, own));
    }
    let any = chances(&Vec::from_iter(&rare), &Distribution::new());
    let mut all = Vec::new();
    for (shape, has_endings) in SHAPES {
        let pattern = Pattern::unchecked(shape);
        let words: Vec<&Rare> = rare.iter().filter(|(word, _)| pattern.matches(word)).collect();
        let mut classes =
            vec![Class { source: shape.into(), chances: chances(&words, &any), scale: 1.0 }];
        if has_endings {
            add_endings(shape, &words, 1, 0, &mut classes);
        }
        let heaviest = classes.iter().map(|class| class.scale).fold(1.0, f64::max);
        all.extend(
            classes.into_iter().map(|class| Class { scale: class.scale / heaviest, ..class }),
        );
    }
    all
}
