//! Open classes for the words that a treebank lacks, by their shapes and endings.
//!
//! Unseen words are like rare ones. The rare words are sorted into a tree: by shape, and then by
//! ever longer endings. A branch becomes a pattern if it has enough words and differs enough from
//! the nearest pattern above it.

use super::smoothing::{Distribution, Smoother, mix_in};
use super::tuned;
use std::collections::BTreeMap;

/// The most tokens that a rare word has.
const RARE: f64 = 3.0;
const LONGEST_ENDING: usize = 4;
/// The fewest words that an ending needs.
const FEWEST: usize = 4;
/// How much less a pattern weighs than those below it in the tree.
const STEP: f64 = 0.02;

pub struct Pattern {
    pub source: String,
    pub chances: Distribution,
    /// What its heaviest category is to weigh.
    pub scale: f64,
}

/// A pattern for how a word starts, a test for the same, and the shapes within it.
struct Shape {
    source: &'static str,
    holds: fn(&str) -> bool,
    has_endings: bool,
    within: &'static [Shape],
}

fn has_inner_capital_or_digit(word: &str) -> bool {
    word.chars().skip(1).any(|c| c.is_uppercase() || c.is_ascii_digit())
}

const ANY: Shape = Shape {
    source: ".*",
    holds: |_| true,
    has_endings: false,
    within: &[
        Shape {
            source: "[0-9].*",
            holds: |word| word.starts_with(|c: char| c.is_ascii_digit()),
            has_endings: false,
            within: &[Shape {
                source: r"[0-9][[:digit:][:punct:]]*",
                holds: |word| word.chars().all(|c| c.is_ascii_digit() || c.is_ascii_punctuation()),
                has_endings: false,
                within: &[],
            }],
        },
        Shape {
            source: r"\p{Lu}.*",
            holds: |word| word.starts_with(char::is_uppercase),
            has_endings: true,
            within: &[Shape {
                source: r"\p{Lu}.*[\p{Lu}0-9].*",
                holds: has_inner_capital_or_digit,
                has_endings: true,
                within: &[],
            }],
        },
        Shape {
            source: r"[^\p{Lu}0-9].*",
            holds: |_| true,
            has_endings: true,
            within: &[Shape {
                source: r"[^\p{Lu}0-9].*-.*",
                holds: |word| word.chars().skip(1).any(|c| c == '-'),
                has_endings: true,
                within: &[],
            }],
        },
    ],
};

type Rare<'a> = (&'a str, Distribution);

/// The chances of `words`, drawn towards those `above`.
fn chances(words: &[&Rare], above: Option<&Distribution>) -> Distribution {
    let mut sum = Distribution::new();
    words.iter().for_each(|(_, own)| mix_in(&mut sum, own, 1.0));
    above.into_iter().for_each(|above| mix_in(&mut sum, above, tuned("T_ABOVE", 3.0)));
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

#[derive(Default)]
struct Tree {
    /// Each with its depth.
    found: Vec<(String, Distribution, i32)>,
}

impl Tree {
    fn add_shape(
        &mut self,
        shape: &Shape,
        words: Vec<&Rare>,
        above: Option<&Distribution>,
        depth: i32,
    ) {
        let mut groups = vec![Vec::new(); shape.within.len() + 1];
        for &word in &words {
            let inner = shape.within.iter().position(|inner| (inner.holds)(word.0));
            groups[inner.unwrap_or(shape.within.len())].push(word);
        }
        let rest = groups.pop().filter(|rest| rest.len() >= FEWEST).unwrap_or(words);
        let own = chances(&rest, above);
        self.found.push((shape.source.into(), own.clone(), depth));
        if shape.has_endings {
            self.add_endings(shape.source, &rest, 1, &own, depth + 1);
        }
        // A narrower shape outweighs even the endings of this one.
        let below = depth + 1 + if shape.has_endings { LONGEST_ENDING as i32 } else { 0 };
        for (inner, words) in
            shape.within.iter().zip(groups).filter(|(_, words)| words.len() >= FEWEST)
        {
            self.add_shape(inner, words, Some(&own), below);
        }
    }

    fn add_endings(
        &mut self,
        shape: &str,
        words: &[&Rare],
        length: usize,
        above: &Distribution,
        depth: i32,
    ) {
        let mut by_ending: BTreeMap<&str, Vec<&Rare>> = BTreeMap::new();
        for &word in words.iter().filter(|_| length <= LONGEST_ENDING) {
            let start =
                word.0.char_indices().nth_back(length - 1).map(|(at, _)| at).filter(|&at| at > 0);
            let ending = start
                .map(|at| &word.0[at..])
                .filter(|ending| ending.chars().all(char::is_alphabetic));
            ending.into_iter().for_each(|ending| by_ending.entry(ending).or_default().push(word));
        }
        for (ending, words) in by_ending.into_iter().filter(|(_, words)| words.len() >= FEWEST) {
            let own = chances(&words, Some(above));
            if gain(&own, above, words.len()) > tuned("T_GAIN", 3.0) {
                self.found.push((format!("{shape}{ending}"), own.clone(), depth));
                self.add_endings(shape, &words, length + 1, &own, depth + 1);
            } else {
                self.add_endings(shape, &words, length + 1, above, depth);
            }
        }
    }
}

pub fn of(smoother: &Smoother) -> Vec<Pattern> {
    let tokens = |tags: &BTreeMap<_, f64>| tags.values().sum::<f64>();
    let rarest = smoother
        .counts
        .values()
        .map(tokens)
        .fold(f64::INFINITY, f64::min)
        .max(tuned("T_RARE", RARE));
    let mut rare: Vec<Rare> = Vec::new();
    for (word, tags) in smoother.counts.iter().filter(|(_, tags)| tokens(tags) <= rarest) {
        let mut own = Distribution::new();
        tags.iter()
            .for_each(|(&(_, cat), count)| *own.entry(cat).or_default() += count / tokens(tags));
        mix_in(&mut own, &smoother.guess(tags), tuned("T_PG", 1.0));
        rare.push((word, own));
    }
    let mut tree = Tree::default();
    tree.add_shape(&ANY, rare.iter().collect(), None, 0);
    let deepest = tree.found.iter().map(|&(.., depth)| depth).max().unwrap_or(0);
    let pattern =
        |(source, chances, depth)| Pattern { source, chances, scale: STEP.powi(deepest - depth) };
    tree.found.into_iter().map(pattern).collect()
}
